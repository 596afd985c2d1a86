//! What the FASTA and FASTQ parsers share: records, names, and the count of lines.

use packed_text::{ByteTable, TextBuilder};

use crate::names::Names;
use crate::{Error, Kind};

/// Real names are a few dozen bytes. The rest of a header may have any length.
const MAX_NAME_LEN: usize = 64 << 10;

pub(super) enum Fault {
    /// A flaw after this many line ends of the piece.
    Syntax {
        lines: usize,
        cause: String,
    },
    Other(Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl Fault {
    pub(super) fn into_error(self, file: &str, lines_before: usize) -> Error {
        match self {
            Self::Syntax { lines, cause } => Error::at_line(file, lines_before + lines + 1, cause),
            Self::Other(error) => error,
        }
    }
}

pub(super) struct Sink<'a> {
    kind: Kind,
    table: &'a ByteTable,
    pub(super) builder: TextBuilder,
    pub(super) names: Names,
    /// Whether the piece starts within a record.
    continues: bool,
    name: Vec<u8>,
    name_is_complete: bool,
    /// The byte that lines are counted by.
    line_end: u8,
    lines: usize,
    /// The byte before the one that is parsed next.
    previous: Option<u8>,
}

impl<'a> Sink<'a> {
    pub(super) fn new(
        kind: Kind,
        table: &'a ByteTable,
        builder: TextBuilder,
        head: &[u8],
        continues: bool,
    ) -> Self {
        let line_end = if head.contains(&b'\r') && !head.contains(&b'\n') { b'\r' } else { b'\n' };
        let (names, name) = (Names::default(), Vec::new());
        Self {
            kind,
            table,
            builder,
            names,
            continues,
            name,
            name_is_complete: false,
            line_end,
            lines: 0,
            previous: None,
        }
    }

    /// Calls `step` on the rest of `block` until it is used up. A step returns the bytes that it
    /// took, or what is wrong with the first of them.
    pub(super) fn scan(
        &mut self,
        block: &[u8],
        mut step: impl FnMut(&mut Self, &[u8]) -> Result<usize, String>,
    ) -> Result<(), Fault> {
        let mut done = 0;
        let mut outcome = Ok(());
        while done < block.len() && outcome.is_ok() {
            outcome = step(self, &block[done..]).map(|taken| done += taken);
            self.previous = block[..done].last().copied().or(self.previous);
        }
        self.lines += memchr::memchr_iter(self.line_end, &block[..done]).count();
        outcome.map_err(|cause| Fault::Syntax { lines: self.lines, cause })
    }

    pub(super) fn lines(&self) -> usize {
        self.lines
    }

    /// A flaw on the last line of the input.
    pub(super) fn fault_at_end(&self, cause: &str) -> Fault {
        let ended = self.previous.is_some_and(is_line_end);
        Fault::Syntax {
            lines: self.lines.saturating_sub(usize::from(ended)),
            cause: cause.to_owned(),
        }
    }

    /// Whether a line starts here; `None` at the start of the piece.
    pub(super) fn is_at_line_start(&self) -> Option<bool> {
        self.previous.map(is_line_end)
    }

    pub(super) fn has_record(&self) -> bool {
        self.continues || !self.names.is_empty()
    }

    pub(super) fn start_record(&mut self) {
        if self.has_record() {
            self.builder.end_record();
        }
        self.name.clear();
        self.name_is_complete = false;
    }

    /// Takes the next part of a header line.
    pub(super) fn push_header(&mut self, part: &[u8]) -> Result<(), String> {
        if !self.name_is_complete {
            let part = if self.name.is_empty() { part.trim_ascii_start() } else { part };
            let end = part.iter().position(u8::is_ascii_whitespace);
            self.name.extend(&part[..end.unwrap_or(part.len())]);
            self.name_is_complete = end.is_some();
        }
        if self.name.len() > MAX_NAME_LEN {
            return Err(format!("a record's name is longer than {MAX_NAME_LEN} bytes"));
        }
        Ok(())
    }

    pub(super) fn end_header(&mut self) {
        self.names.push(&self.name);
    }

    /// Packs letters up to the first byte that is none, and returns how many bytes that took.
    pub(super) fn push_letters(&mut self, bytes: &[u8]) -> Result<usize, String> {
        match (self.builder.push_bytes(self.table, bytes), bytes) {
            (0, [0xEF, 0xBB, 0xBF, ..]) => {
                Err("a byte-order mark stands inside the file, as when files are joined".to_owned())
            }
            (0, [byte, ..]) => {
                let letter = if self.kind == Kind::Dna { "a base" } else { "a residue" };
                Err(format!(
                    "'{}' is not {letter}; if the file is not {}, choose its kind with --as",
                    byte.escape_ascii(),
                    self.kind
                ))
            }
            (taken, _) => Ok(taken),
        }
    }
}

pub(super) fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// `bytes` up to the first line end, and whether there is one.
pub(super) fn rest_of_line(bytes: &[u8]) -> (&[u8], bool) {
    memchr::memchr2(b'\n', b'\r', bytes).map_or((bytes, false), |end| (&bytes[..end], true))
}
