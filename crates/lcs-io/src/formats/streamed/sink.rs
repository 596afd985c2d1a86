//! Where a parser puts what it finds: records, their names and their letters.

use packed_text::{ByteTable, TextBuilder};

use crate::kind::Kind;
use crate::lines::is_line_end;
use crate::names::RawNames;

/// Real names are a few dozen bytes. The rest of a header may have any length.
const MAX_NAME_LEN: usize = 64 << 10;

pub(crate) struct Sink<'a> {
    kind: Kind,
    table: &'a ByteTable,
    pub(super) builder: TextBuilder,
    pub(super) names: RawNames,
    /// Whether the piece starts within a record.
    continues: bool,
    name: Vec<u8>,
    name_is_complete: bool,
    /// The byte before the one that is parsed next.
    pub(super) previous: u8,
}

impl<'a> Sink<'a> {
    pub(super) fn new(
        kind: Kind,
        table: &'a ByteTable,
        builder: TextBuilder,
        continues: bool,
        starts_line: bool,
    ) -> Self {
        let (names, name, previous) =
            (RawNames::default(), Vec::new(), if starts_line { b'\n' } else { b' ' });
        Self { kind, table, builder, names, continues, name, name_is_complete: false, previous }
    }

    pub(crate) fn is_at_line_start(&self) -> bool {
        is_line_end(self.previous)
    }

    /// The letters so far.
    pub(crate) fn len(&self) -> usize {
        self.builder.len()
    }

    pub(crate) fn has_record(&self) -> bool {
        self.continues || !self.names.is_empty()
    }

    pub(crate) fn start_record(&mut self) {
        if self.has_record() {
            self.builder.end_record();
        }
        self.name.clear();
        self.name_is_complete = false;
    }

    /// Takes the next part of a header line, whose first word is the name.
    pub(crate) fn push_header(&mut self, part: &[u8]) -> Result<(), String> {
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

    pub(crate) fn end_header(&mut self) {
        self.names.push(&self.name);
    }

    /// Packs letters up to the first byte that is none, and returns how many bytes that took.
    pub(crate) fn push_letters(&mut self, bytes: &[u8]) -> Result<usize, String> {
        match (self.builder.push_bytes(self.table, bytes), bytes) {
            (0, [0xEF, 0xBB, 0xBF, ..]) => {
                Err("a byte-order mark stands inside the file, as when files are joined".to_owned())
            }
            (0, [byte, ..]) => {
                let character =
                    bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
                let shown = match character.filter(|character| !character.is_ascii()) {
                    Some(character) => character.escape_debug().to_string(),
                    None => byte.escape_ascii().to_string(),
                };
                let (kind, letter) =
                    (self.kind, if self.kind == Kind::Dna { "a base" } else { "a residue" });
                Err(format!(
                    "'{shown}' is not {letter}; if the file is not {kind}, choose its kind with --as"
                ))
            }
            (taken, _) => Ok(taken),
        }
    }
}
