//! All that is remembered of an input's head.

use std::borrow::Cow;

use packed_text::Alphabet;

use super::array::{Array, NOT_INTEGERS};
use super::declared;
use super::documents::{Container, Documents, Holds};
use super::foreign::Foreign;
use super::shape::{self, Shape};
use super::syntax::Syntax;
use crate::encoding::{self, Encoding};
use crate::file_name;

/// Enough of an input to tell its kind by, unless comments and headers fill it.
pub(crate) const HEAD_LEN: usize = 32 << 10;
/// Then it grows, up to this length.
const MAX_HEAD_LEN: usize = 16 << 20;
/// A head has at least this much beyond the comments and headers, since a few bytes of a line do not show its format.
const TELLING_LEN: usize = 256;

/// Up to this many distinct bytes are worth packing: above four bits, that would save less than half.
pub(crate) const MAX_NARROW_SYMBOLS: usize = 16;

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
    pub(crate) is_ascii: bool,
    pub(crate) documents: Option<Box<Documents>>,
    /// Its header, if it is a NumPy file.
    pub(crate) array: Option<Result<Array, &'static str>>,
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
    /// and `fields`. The input has a name, and may have been found in a directory.
    pub(crate) fn of(
        head: &[u8],
        is_whole: bool,
        named: Option<Encoding>,
        fields: &[String],
        (name, is_found): (&str, bool),
    ) -> Self {
        let named =
            named.filter(|named| !(named.is_wide() && encoding::is_plainly_utf8(head, is_whole)));
        let (encoding, mark_len) = Encoding::of(head, named);
        let utf8: Cow<'_, [u8]> = match &head[mark_len..] {
            other if encoding.is_wide() || encoding != Encoding::Utf8 && !fields.is_empty() => {
                encoding::to_utf8(other, encoding).into()
            }
            bytes => bytes.into(),
        };
        let (syntax, shape) = match declared::format_of(&utf8) {
            Some((syntax, molecule)) => (syntax, Shape::Declared(molecule)),
            None => (Syntax::of(&utf8), Shape::of(&utf8, is_whole)),
        };
        let (has_control_codes, array) = (encoding::is_binary(&utf8, is_whole), Array::of(head));
        let is_parquet = matches!(head, [b'P', b'A', b'R', b'1' | b'E', ..]) && head.contains(&0)
            || head.starts_with(b"PAR1\x15");
        // Prose and programs may well show an example of JSON, or have a line like a header.
        let is_prose = is_found && file_name::is_prose(name);
        let documents = match () {
            () if is_parquet => Some(Documents {
                container: Container::Parquet,
                has_several: true,
                ..Documents::default()
            }),
            () if has_control_codes => None,
            () => Documents::of_json(&utf8, is_whole, fields)
                .filter(|json| !(json.has_preamble && is_prose)),
        };
        let foreign = Foreign::of(&utf8).filter(|_| documents.is_none());
        let may_be_table = !(fields.is_empty()
            || is_prose
            || has_control_codes
            || foreign.is_some()
            || shape.has_records());
        let documents = documents.or_else(|| {
            may_be_table.then(|| Documents::of_table(&utf8, fields, file_name::is_table(name)))?
        });
        let is_empty_array = matches!(array, Some(Ok(array)) if array.rows * array.columns == 0);
        let is_blank = matches!(utf8.trim_ascii(), b"" | b"[]")
            || documents.as_ref().is_some_and(|it| it.holds == Holds::Nothing && it.is_blank);
        let symbols = |len: usize| {
            Vec::from_iter(
                Alphabet::of_bytes(&[&head[..len.min(head.len())]])
                    .symbols()
                    .map(|byte| byte as u8),
            )
        };
        let are_few = |symbols: &Vec<u8>| symbols.len() <= MAX_NARROW_SYMBOLS;
        let is_unmarked = has_control_codes && mark_len == 0 && !encoding.is_wide();
        Self {
            encoding,
            mark_len,
            unmarked_utf16: is_unmarked.then(|| encoding::looks_like_utf16(head)).flatten(),
            is_binary: has_control_codes
                || is_parquet
                || array.is_some()
                || syntax == Syntax::TwoBit
                || foreign.is_some_and(|foreign| !foreign.is_text),
            has_content: !(is_whole && is_blank || is_empty_array),
            is_ascii: head.is_ascii(),
            documents: documents.map(Box::new),
            array,
            syntax,
            shape,
            foreign,
            // Ordinary text shows too many within its first line or two.
            narrow_symbols: are_few(&symbols(256)).then(|| symbols(HEAD_LEN)).filter(are_few),
            len: head.len(),
            is_whole,
        }
    }

    /// Whether a longer head would tell what its documents hold, or that it is a lone object.
    pub(crate) fn wants_more(&self) -> bool {
        let is_open = |it: &Documents| {
            it.holds == Holds::Nothing || it.holds == Holds::NoField && !it.has_several
        };
        let json = self.documents.as_deref().filter(|it| it.container == Container::Json);
        !self.is_whole && self.len < MAX_HEAD_LEN && json.is_some_and(is_open)
    }

    /// What it has in the named fields, if it has documents.
    pub(crate) fn holds(&self) -> Option<Holds> {
        self.documents.as_ref().map(|documents| documents.holds)
    }

    /// Whether it is a NumPy file of integers, one that is too broken to tell, or documents with tokens.
    pub(crate) fn has_tokens(&self) -> bool {
        self.array.is_some_and(|array| array != Err(NOT_INTEGERS))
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
