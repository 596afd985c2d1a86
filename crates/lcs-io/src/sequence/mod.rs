//! FASTA, FASTQ and bare sequences, packed as they stream past.
//!
//! A large plain file is cut into pieces, which threads pack side by side and which are then joined.

mod fasta;
mod fastq;
mod sink;

use std::ops::Range;

use packed_text::workers::Workers;
use packed_text::{Alphabet, ByteTable, PackedText, TextBuilder};

use self::fasta::Fasta;
use self::fastq::Fastq;
use self::sink::{Fault, Sink};
use crate::memory_limit::MemoryLimit;
use crate::names::Names;
use crate::source::Source;
use crate::text::Encoding;
use crate::{Error, Kind, detect};

/// A piece is cut after the first line end within this many bytes of its planned border.
const BORDER_SEARCH: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Fasta,
    Fastq,
    Bare,
}

/// The part of an input that one task packs.
struct Piece<'a> {
    source: &'a Source<'a>,
    format: Format,
    /// `None` for all of it.
    part: Option<Range<usize>>,
    starts_line: bool,
    /// The letters to make room for.
    room: usize,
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
        let mut plans =
            sources.iter().map(|source| plan(source, piece_len)).collect::<Result<Vec<_>, _>>()?;
        // The first piece's builder becomes the whole text, and need not move if it has the room.
        let known: usize = sources.iter().filter_map(Source::known_len).sum();
        if let Some(first) = plans.first_mut() {
            first[0].room = known.min(1 << 34);
        }
        let mut results = workers
            .map(plans.iter().flatten().collect(), |piece| self.pack(piece, self.builder()))
            .into_iter();

        let mut text: Option<TextBuilder> = None;
        let mut all_names = Vec::new();
        for plan in &plans {
            let mut names = Names::default();
            for piece in self.verify(plan, results.by_ref().take(plan.len()).collect())? {
                names.append(&piece.names);
                match &mut text {
                    Some(text) => text.append(&piece.builder),
                    None => text = Some(piece.builder),
                }
            }
            if let Some(text) = &mut text {
                text.end_record();
                text.end_string();
            }
            all_names.push(names);
        }
        Ok((text.unwrap_or_else(|| self.builder()).finish(), all_names))
    }

    /// On one thread and into one builder, so that no letter is held twice.
    fn read_in_turn(&self, sources: &[Source<'_>]) -> Result<(PackedText, Vec<Names>), Error> {
        let (mut text, mut all_names) = (self.builder(), Vec::new());
        for source in sources {
            let whole =
                Piece { source, format: format_of(source), part: None, starts_line: true, room: 0 };
            let packed =
                self.pack(&whole, text).map_err(|fault| fault.into_error(&source.label, 0))?;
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

    /// The pieces of one input, or its first fault. If a cut was in the wrong place, it is read again.
    fn verify(
        &self,
        plan: &[Piece<'_>],
        results: Vec<Result<Packed, Fault>>,
    ) -> Result<Vec<Packed>, Error> {
        let mut pieces: Vec<Packed> = Vec::new();
        for result in results {
            if pieces.last().is_some_and(|before| !before.ends_in_sequence) {
                let whole = Piece { part: None, ..plan[0] };
                let result = self.pack(&whole, self.builder());
                return self.verify(&[whole], vec![result]);
            }
            let lines_before = pieces.iter().map(|piece| piece.lines).sum();
            pieces.push(
                result.map_err(|fault| fault.into_error(&plan[0].source.label, lines_before))?,
            );
        }
        Ok(pieces)
    }

    fn pack(&self, piece: &Piece<'_>, mut builder: TextBuilder) -> Result<Packed, Fault> {
        let Piece { source, format, .. } = *piece;
        let is_first = piece.part.as_ref().is_none_or(|part| part.start == 0);
        builder.reserve(piece.room);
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

fn format_of(source: &Source<'_>) -> Format {
    detect::format(&source.head()[Encoding::of(source.head(), None).1..])
}

/// Cuts an input into pieces of about `piece_len` bytes, where that is possible.
fn plan<'a>(source: &'a Source<'a>, piece_len: usize) -> Result<Vec<Piece<'a>>, Error> {
    let format = format_of(source);
    let piece = |part: Option<Range<usize>>, starts_line| {
        let room = part.as_ref().map_or(0, Range::len);
        Piece { source, format, part, starts_line, room }
    };
    // In FASTQ, a line does not show whether it is a header or qualities.
    let Some(len) = source.known_len().filter(|_| format != Format::Fastq) else {
        return Ok(vec![piece(None, true)]);
    };
    let count = ((len + piece_len / 2) / piece_len).max(1);
    let mut pieces = Vec::new();
    let (mut start, mut starts_line) = (0, true);
    for planned in (1..count).map(|index| len / count * index) {
        let mut window = vec![0; BORDER_SEARCH.min(len / count)];
        source.read_at(planned, &mut window)?;
        let line_end = memchr::memchr2(b'\n', b'\r', &window);
        let border = planned + line_end.map_or(window.len(), |at| at + 1);
        pieces.push(piece(Some(start..border), starts_line));
        (start, starts_line) = (border, line_end.is_some());
    }
    pieces.push(piece(Some(start..len), starts_line));
    Ok(pieces)
}
