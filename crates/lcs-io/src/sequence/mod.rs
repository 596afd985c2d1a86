//! FASTA, FASTQ and bare sequences, packed as they stream past.
//!
//! A large plain file is cut into pieces, which threads pack side by side. Each is added to the
//! text as soon as those before it are, while it is still in the cache.

mod assembly;
mod fasta;
mod fastq;
mod piece;
mod sink;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use packed_text::workers::Workers;
use packed_text::{Alphabet, ByteTable, PackedText, TextBuilder};

use self::assembly::Assembly;
use self::fasta::Fasta;
use self::fastq::Fastq;
use self::piece::Piece;
use self::sink::{Fault, Sink};
use crate::memory_limit::{MAX_RESERVED, MemoryLimit};
use crate::names::Names;
use crate::source::Source;
use crate::text::Encoding;
use crate::{Error, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Fasta,
    Fastq,
    Bare,
}

struct Packed {
    builder: TextBuilder,
    names: Names,
    lines: usize,
    /// Whether the next piece was right to assume that it continues a sequence.
    ends_in_sequence: bool,
}

pub(crate) struct SequenceReader<'a> {
    kind: Kind,
    alphabet: Alphabet,
    table: ByteTable,
    limit: &'a MemoryLimit,
}

impl<'a> SequenceReader<'a> {
    pub(crate) fn new(kind: Kind, limit: &'a MemoryLimit) -> Self {
        let (alphabet, table) = match kind {
            Kind::Dna => (Alphabet::dna(), ByteTable::dna()),
            _ => (Alphabet::protein(), ByteTable::protein()),
        };
        Self { kind, alphabet, table, limit }
    }

    /// One string for each source, and the names of each one's records.
    pub(crate) fn read(
        &self,
        sources: &[Source<'_>],
        piece_len: usize,
        workers: Workers,
    ) -> Result<(PackedText, Vec<Names>), Error> {
        if self.limit.is_tight() {
            return self.read_in_turn(sources);
        }
        let plans = sources.iter().map(|source| Piece::cut(source, piece_len));
        let pieces = plans.collect::<Result<Vec<_>, _>>()?.concat();
        let mut text = self.builder();
        text.reserve(sources.iter().filter_map(Source::known_len).sum::<usize>().min(MAX_RESERVED));
        let assembly = Mutex::new(Assembly::new(self, &pieces, text));
        workers.try_fold(
            pieces.len(),
            || (),
            |(), index| {
                let packed = self.pack(&pieces[index], self.builder());
                assembly.lock().unwrap_or_else(PoisonError::into_inner).receive(index, packed)
            },
        )?;
        Ok(assembly.into_inner().unwrap_or_else(PoisonError::into_inner).finish())
    }

    /// On one thread and into one builder, so that no letter is held twice.
    fn read_in_turn(&self, sources: &[Source<'_>]) -> Result<(PackedText, Vec<Names>), Error> {
        let (mut text, mut all_names) = (self.builder(), Vec::new());
        for source in sources {
            let packed = self
                .pack(&Piece::whole(source), text)
                .map_err(|fault| fault.into_error(&source.label, 0))?;
            text = packed.builder;
            text.end_record();
            text.end_string();
            all_names.push(packed.names);
        }
        Ok((text.finish(), all_names))
    }

    fn builder(&self) -> TextBuilder {
        TextBuilder::new(self.alphabet.clone())
    }

    fn pack(&self, piece: &Piece<'_>, mut builder: TextBuilder) -> Result<Packed, Fault> {
        let Piece { source, format, .. } = *piece;
        let is_first = piece.is_first();
        builder.reserve(piece.part.as_ref().map_or(0, Range::len));
        let mut sink = Sink::new(self.kind, &self.table, builder, source.head(), !is_first);
        let (mut fasta, mut fastq) = (Fasta::new(format, piece.starts_line), Fastq::default());
        let mut mark = if is_first { Encoding::of(source.head(), None).1 } else { 0 };
        let footprint = |sink: &Sink<'_>| {
            sink.builder.len() * self.alphabet.width() as usize / 8 + sink.names.footprint()
        };
        let mut claimed = footprint(&sink);
        source.for_each_block(piece.part.clone(), |block| {
            let (skipped, block) = block.split_at(mark.min(block.len()));
            mark -= skipped.len();
            sink.scan(block, |sink, rest| match format {
                Format::Fastq => fastq.step(sink, rest),
                _ => fasta.step(sink, rest),
            })?;
            let footprint = footprint(&sink);
            Ok::<_, Fault>(
                self.limit
                    .claim(&source.label, footprint - std::mem::replace(&mut claimed, footprint))?,
            )
        })?;
        let ends_in_sequence =
            !fasta.is_in_header() && (sink.has_record() || format == Format::Bare);
        match format {
            Format::Fastq => fastq.finish(&mut sink)?,
            _ => fasta.finish(&mut sink),
        }
        Ok(Packed {
            lines: sink.lines(),
            builder: sink.builder,
            names: sink.names,
            ends_in_sequence,
        })
    }
}
