//! Joining packed pieces in their order, whatever the order in which threads finish them.

use std::collections::BTreeMap;

use packed_text::{PackedText, TextBuilder};

use super::piece::Piece;
use super::sink::Fault;
use super::{Packed, SequenceReader};
use crate::Error;
use crate::names::Names;

pub(super) struct Assembly<'a> {
    reader: &'a SequenceReader<'a>,
    pieces: &'a [Piece<'a>],
    /// The pieces that have come before their turn, and the number of the one whose turn it is.
    early: BTreeMap<usize, Result<Packed, Fault>>,
    next: usize,
    text: TextBuilder,
    names: Vec<Names>,
    /// The lines of the current input that are in the text.
    lines: usize,
}

impl<'a> Assembly<'a> {
    pub(super) fn new(
        reader: &'a SequenceReader<'a>,
        pieces: &'a [Piece<'a>],
        text: TextBuilder,
    ) -> Self {
        Self { reader, pieces, early: BTreeMap::new(), next: 0, text, names: Vec::new(), lines: 0 }
    }

    /// Takes what has become of a piece. Of several faults, the first in the inputs is returned.
    pub(super) fn receive(
        &mut self,
        index: usize,
        packed: Result<Packed, Fault>,
    ) -> Result<(), Error> {
        if index >= self.next {
            self.early.insert(index, packed);
        }
        while let Some(packed) = self.early.remove(&self.next) {
            self.add(packed)?;
        }
        Ok(())
    }

    pub(super) fn finish(self) -> (PackedText, Vec<Names>) {
        (self.text.finish(), self.names)
    }

    fn add(&mut self, mut packed: Result<Packed, Fault>) -> Result<(), Error> {
        let piece = &self.pieces[self.next];
        if piece.is_first() {
            self.names.push(Names::default());
            self.lines = 0;
        }
        let mut next = self.next + 1;
        let continues = |next: usize| self.pieces.get(next).is_some_and(|piece| !piece.is_first());
        // A cut in the wrong place has misled the pieces after it, so the rest is read in one go.
        if continues(next) && packed.as_ref().is_ok_and(|packed| !packed.ends_in_sequence) {
            packed = self.reader.pack(&piece.to_end(), self.reader.builder());
            while continues(next) {
                self.early.remove(&next);
                next += 1;
            }
        }
        let packed = packed.map_err(|fault| fault.into_error(&piece.source.label, self.lines))?;
        self.text.append(&packed.builder);
        self.names.last_mut().expect("an input has a first piece").append(&packed.names);
        self.lines += packed.lines;
        if !continues(next) {
            self.text.end_record();
            self.text.end_string();
        }
        self.next = next;
        Ok(())
    }
}
