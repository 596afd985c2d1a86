//! What the letters of all sources are packed as.

use packed_text::{Alphabet, ByteTable};

use crate::detect::Options;
use crate::error::{Error, ErrorKind};
use crate::kind::Kind;
use crate::preview::{Array, Container};
use crate::source::Source;

#[derive(Clone)]
pub(crate) struct Plan<'a> {
    pub(crate) options: &'a Options,
    pub(crate) kind: Kind,
    /// Text is packed as its bytes at first.
    pub(crate) alphabet: Alphabet,
    /// The code of each byte, unless bytes or tokens are their own codes.
    pub(crate) table: Option<ByteTable>,
    /// Whether files are cut into records that have no names.
    pub(crate) is_divided: bool,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(
        options: &'a Options,
        kind: Kind,
        sources: &[Source<'_>],
    ) -> Result<Self, Error> {
        let is_by_lines = kind == Kind::Lines || kind.is_text() && options.by_lines;
        let (alphabet, table) = match kind {
            Kind::Dna if options.notes_holes => {
                (Alphabet::dna(), Some(ByteTable::dna().noting_holes()))
            }
            Kind::Dna => (Alphabet::dna(), Some(ByteTable::dna())),
            Kind::Protein => (Alphabet::protein(), Some(ByteTable::protein())),
            _ => (Alphabet::identity(8), None),
        };
        let table = table
            .map(|table| if options.notes_lower_case { table.noting_lower_case() } else { table });
        let mut plan = Self {
            options,
            kind,
            alphabet,
            table,
            is_divided: is_by_lines || options.separator.is_some(),
        };
        // An array or a list keeps its values, whatever width is named.
        let mut width = kind.token_bytes().unwrap_or(1);
        for source in sources {
            let array = plan.array(source).and_then(Result::ok);
            width = width.max(if plan.has_lists(source) {
                4
            } else {
                array.map_or(0, |array| array.width.min(4))
            });
            plan.is_divided |= array.is_some_and(|array| array.rows > 1);
        }
        let most = u32::MAX >> (32 - 8 * width);
        if let Some(separator) = options.separator.filter(|&separator| separator > most) {
            return Err(Error::usage(format!(
                "--separator {separator} cannot occur: the inputs are read as {kind}, with values up to {most}; choose a wider kind with --as"
            )));
        }
        Ok(if width > 1 {
            Self { alphabet: Alphabet::identity(8 * width as u32), ..plan }
        } else {
            plan
        })
    }

    pub(crate) fn array(&self, source: &Source<'_>) -> Option<Result<Array, &'static str>> {
        source.preview.array.filter(|_| matches!(self.kind, Kind::U16 | Kind::U32))
    }

    /// Whether its tokens are lists of integers in documents.
    pub(crate) fn has_lists(&self, source: &Source<'_>) -> bool {
        matches!(self.kind, Kind::U16 | Kind::U32)
            && source.container.is_some_and(|it| it != Container::Strings)
    }

    /// The tokens in `len` bytes of `source`, which are saved as they are.
    pub(crate) fn tokens_in(&self, source: &Source<'_>, len: usize) -> Result<usize, Error> {
        let width = self.kind.token_bytes().unwrap_or(1);
        let cause = || format!("its size, {len} bytes, is not a multiple of {width}");
        len.is_multiple_of(width)
            .then_some(len / width)
            .ok_or_else(|| Error::in_file(ErrorKind::Malformed, &source.label, cause()))
    }
}
