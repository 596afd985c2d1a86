//! All that is remembered of an input's head.

use std::borrow::Cow;

use super::array::{Array, Flaw};
use super::declared;
use super::foreign::Foreign;
use super::json::{Holds, Json};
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
#[derive(Clone, Debug, Default)]
pub(crate) struct Preview {
    /// That of the byte-order mark, or else the one that the user named, if that can be meant.
    pub(crate) encoding: Encoding,
    pub(crate) mark_len: usize,
    /// The label of the UTF-16 that it seems to be in, although nothing says so.
    pub(crate) unmarked_utf16: Option<&'static str>,
    /// Whether it is binary from its start. Anything else is text, whatever bytes come later.
    pub(crate) is_binary: bool,
    /// Whether there is more to it than white space, empty documents or an empty array.
    pub(crate) has_content: bool,
    pub(crate) json: Option<Box<Json>>,
    /// For bare sequences: whether they look like a list, and the bytes of a line if they look wrapped.
    pub(crate) has_short_lines: bool,
    pub(crate) usual_width: Option<usize>,
    /// Its header, if it is a NumPy file.
    pub(crate) array: Option<Result<Array, Flaw>>,
    pub(crate) syntax: Syntax,
    pub(crate) shape: Shape,
    pub(crate) foreign: Option<Foreign>,
    /// Its distinct bytes, if they are few.
    pub(crate) narrow_symbols: Option<Vec<u8>>,
    /// The length of the head, and whether that was all of it.
    pub(crate) len: usize,
    pub(crate) is_whole: bool,
}

impl Preview {
    /// `head` is the start of an input, or all of it if it `is_whole`. The user has `named` an encoding,
    /// and `fields`.
    pub(crate) fn of(
        head: &[u8],
        is_whole: bool,
        named: Option<Encoding>,
        fields: &[String],
    ) -> Self {
        let named =
            named.filter(|named| !(named.is_wide() && encoding::is_plainly_utf8(head, is_whole)));
        let (encoding, mark_len) = Encoding::of(head, named);
        let utf8: Cow<'_, [u8]> = match &head[mark_len..] {
            wide if encoding.is_wide() => encoding::to_utf8(wide, encoding).into(),
            bytes => bytes.into(),
        };
        let (syntax, shape) = match declared::format_of(&utf8) {
            Some((syntax, molecule)) => (syntax, Shape::Declared(molecule)),
            None => (Syntax::of(&utf8), Shape::of(&utf8, is_whole)),
        };
        let has_control_codes = encoding::is_binary(&utf8, is_whole);
        let json = (!has_control_codes).then(|| Json::of(&utf8, is_whole, fields)).flatten();
        let (array, foreign) =
            (Array::of(head), Foreign::of(&utf8, fields).filter(|_| json.is_none()));
        let unmarked_utf16 = (has_control_codes && mark_len == 0 && !encoding.is_wide())
            .then(|| encoding::looks_like_utf16(head))
            .flatten();
        let is_empty_array = matches!(array, Some(Ok(array)) if array.rows * array.columns == 0);
        let is_blank = matches!(utf8.trim_ascii(), b"" | b"[]")
            || json.as_ref().is_some_and(|json| json.holds == Holds::Nothing && json.is_blank);
        let mut preview = Self {
            encoding,
            mark_len,
            unmarked_utf16,
            is_binary: has_control_codes
                || array.is_some()
                || syntax == Syntax::TwoBit
                || foreign.is_some_and(|foreign| !foreign.is_text),
            has_content: !(is_whole && is_blank || is_empty_array),
            json: json.map(Box::new),
            has_short_lines: syntax == Syntax::Bare && shape::has_short_lines(&utf8),
            usual_width: matches!(shape, Shape::Bare(_))
                .then(|| shape::usual_width(&utf8))
                .flatten(),
            array,
            syntax,
            shape,
            foreign,
            narrow_symbols: narrow::symbols_of(head),
            len: head.len(),
            is_whole,
        };
        if syntax == Syntax::Gff
            && let Some(start) = declared::first_header(b' ', &utf8)
        {
            preview.add_fasta_part(&utf8[start..]);
        }
        preview
    }

    /// Whether a longer head would tell what its documents hold, or that it is a lone object.
    pub(crate) fn wants_more(&self) -> bool {
        let is_open = |json: &Json| {
            json.holds == Holds::Nothing || json.holds == Holds::NoField && !json.has_several
        };
        !self.is_whole && self.len < MAX_HEAD_LEN && self.json.as_deref().is_some_and(is_open)
    }

    /// What it has in the named fields, if it is JSON.
    pub(crate) fn holds(&self) -> Option<Holds> {
        self.json.as_ref().map(|json| json.holds)
    }

    /// Whether it is a NumPy file of integers, one that is too broken to tell, or JSON with tokens.
    pub(crate) fn has_tokens(&self) -> bool {
        self.array.is_some_and(|array| array != Err(Flaw::NotIntegers))
            || self.holds() == Some(Holds::Tokens)
    }

    /// Judges GFF by the start of its FASTA part, which is empty if there is none.
    pub(crate) fn add_fasta_part(&mut self, part: &[u8]) {
        match Shape::of(part, false) {
            _ if part.is_empty() => {
                (self.shape, self.foreign) = (Shape::Other, Some(Foreign::ANNOTATIONS))
            }
            records @ Shape::Records(_) => self.shape = records,
            _ => {}
        }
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
