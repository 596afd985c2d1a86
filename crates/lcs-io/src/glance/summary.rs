//! All that is remembered of an input's head.

use std::borrow::Cow;

use super::array::{Array, Flaw};
use super::declared;
use super::foreign::{self, Foreign};
use super::narrow;
use super::shape::{self, Shape};
use super::syntax::Syntax;
use crate::encoding::{self, Encoding};

/// Enough of an input to tell its kind by, unless comments and headers fill it.
pub(crate) const HEAD_LEN: usize = 32 << 10;
/// Then it grows, up to this length.
const MAX_HEAD_LEN: usize = 16 << 20;
/// A head has at least this much beyond the comments and headers, since a few bytes of a line do not show its format.
const TELLING_LEN: usize = 256;

/// What the head of a source says about it.
#[derive(Clone, Debug)]
pub(crate) struct Glance {
    /// That of the byte-order mark, or else the one that the user named, if that can be meant.
    pub(crate) encoding: Encoding,
    pub(crate) mark_len: usize,
    /// The label of the UTF-16 that it seems to be in, although nothing says so.
    pub(crate) unmarked_utf16: Option<&'static str>,
    /// Whether it could be text in some encoding.
    pub(crate) is_textual: bool,
    /// Whether it is valid in its encoding.
    pub(crate) is_valid: bool,
    pub(crate) has_nul: bool,
    /// Whether it starts as JSON Lines do, broken or not.
    pub(crate) opens_object: bool,
    /// Whether it is a bare sequence whose lines differ in length as wrapped ones do not.
    pub(crate) is_ragged: bool,
    /// Its header, if it is a NumPy file.
    pub(crate) array: Option<Result<Array, Flaw>>,
    pub(crate) syntax: Syntax,
    pub(crate) shape: Shape,
    pub(crate) foreign: Option<Foreign>,
    /// Its distinct bytes, if they are few.
    pub(crate) narrow_symbols: Option<Vec<u8>>,
    /// Whether the head was all of it.
    pub(crate) is_whole: bool,
}

impl Glance {
    /// `content` is the start of an input, or all of it if it `has_ended`.
    pub(crate) fn of(content: &[u8], has_ended: bool, named: Option<Encoding>) -> Self {
        let head = &content[..content.len().min(head_len(content, HEAD_LEN))];
        let is_whole = has_ended && head.len() == content.len();
        let named =
            named.filter(|named| !(named.is_wide() && encoding::is_plainly_utf8(head, is_whole)));
        let (encoding, mark_len) = Encoding::of(head, named);
        let utf8: Cow<'_, [u8]> = match &head[mark_len..] {
            wide if encoding.is_wide() => encoding::to_utf8(wide, encoding).0.into(),
            bytes => bytes.into(),
        };
        let has_control_codes = encoding::has_control_codes(head);
        let (syntax, shape) = match declared::format_of(&utf8) {
            Some((syntax, molecule)) => (syntax, Shape::Declared(molecule)),
            None => (Syntax::of(&utf8), Shape::of(&utf8, is_whole)),
        };
        // The head may end within a character.
        let is_valid = encoding::first_invalid(&head[mark_len..], encoding)
            .is_none_or(|at| !is_whole && mark_len + at + encoding::LOOKAHEAD > head.len());
        Self {
            encoding,
            mark_len,
            unmarked_utf16: (has_control_codes && mark_len == 0 && named.is_none())
                .then(|| encoding::looks_like_utf16(head))
                .flatten(),
            is_textual: mark_len > 0 || !has_control_codes,
            is_valid,
            has_nul: memchr::memchr(0, &utf8).is_some(),
            opens_object: foreign::opens_object(&utf8),
            is_ragged: matches!(shape, Shape::Bare(_)) && shape::is_ragged(&utf8),
            array: Array::of(head),
            syntax,
            shape,
            foreign: Foreign::of(&utf8),
            narrow_symbols: narrow::symbols_of(head),
            is_whole,
        }
    }

    /// For text in memory that needs no second look.
    pub(crate) fn of_text(encoding: Encoding) -> Self {
        Self { encoding, narrow_symbols: None, ..Self::of(&[], true, None) }
    }

    /// Whether it is a NumPy file of integers, or one that is too broken to tell.
    pub(crate) fn has_tokens(&self) -> bool {
        self.array.is_some_and(|array| array != Err(Flaw::NotIntegers))
    }

    /// Takes note that a GFF file has turned out to have no sequences.
    pub(crate) fn mark_as_annotations(&mut self) {
        (self.shape, self.foreign) = (Shape::Other, Some(Foreign::ANNOTATIONS));
    }
}

/// How much of `content`, or of more if there is more, shows its kind: `least` bytes or more.
pub(crate) fn head_len(content: &[u8], least: usize) -> usize {
    let mark_len = Encoding::of(content, None).1;
    let mut len = least;
    while len < MAX_HEAD_LEN
        && content.get(mark_len..len - TELLING_LEN).is_some_and(shape::is_preamble)
    {
        len *= 2;
    }
    len
}
