//! A match in its context: on one line, or over a few if it is text to be read.

use std::io::{self, Write};
use std::ops::Range;

use lcs_core::Strand;
use lcs_io::{Kind, Record};
use unicode_width::UnicodeWidthStr;

use super::line::{INDENT, Line, Role};
use crate::output::escape::{bytes_for_terminal, for_terminal, text_for_terminal};

// In columns, so that an excerpt of a match without mismatches fits in 80.
const CONTEXT: usize = 10;
const MATCH: usize = 50;
/// The columns that a word is taken to need, and the most that it gets.
const WORD: usize = 6;
const LONG_WORD: usize = 40;
/// The letters shown on each side of a mismatch, where the match is shortened.
const AROUND_MISMATCH: usize = 3;
/// More mismatches than this are listed, but not all shown.
const MAX_SHOWN_MISMATCHES: usize = 4;
/// A passage of text is shortened to about this many lines.
const PASSAGE_LINES: usize = 12;

/// How letters are shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Script {
    Sequence,
    Text,
    Words,
    /// Bytes that are mostly printable.
    BytesAsText,
    /// Other bytes, in hexadecimal.
    Bytes,
    /// In decimal.
    Tokens,
}

impl Script {
    /// For a match whose first occurrence is this range of `record`.
    pub(super) fn of(kind: Kind, record: Record<'_>, Range { start, end }: Range<usize>) -> Self {
        let is_mostly_printable = || {
            let sample = record.bytes(
                start.saturating_sub(CONTEXT)..record.len().min(end.min(start + 1000) + CONTEXT),
            );
            // This test of plain text vectorises.
            if sample
                .iter()
                .fold(true, |all, byte| all & matches!(byte, b' '..=b'~' | b'\t' | b'\n'))
            {
                return true;
            }
            let characters = sample.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
            let printable = characters
                .filter(|character| !character.is_control() || character.is_ascii_whitespace());
            100 * printable.map(char::len_utf8).sum::<usize>() >= 85 * sample.len()
        };
        match kind {
            Kind::Dna | Kind::Protein => Self::Sequence,
            Kind::Words | Kind::Code => Self::Words,
            Kind::Bytes if is_mostly_printable() => Self::BytesAsText,
            Kind::Bytes => Self::Bytes,
            Kind::U16 | Kind::U32 => Self::Tokens,
            _ => Self::Text,
        }
    }
}

/// One occurrence, read along its own strand so that occurrences line up.
pub(super) struct Excerpt<'a> {
    script: Script,
    record: Record<'a>,
    strand: Strand,
    /// The match, counted along the strand.
    span: Range<usize>,
}

impl<'a> Excerpt<'a> {
    pub(super) fn new(
        script: Script,
        record: Record<'a>,
        span: Range<usize>,
        strand: Strand,
    ) -> Self {
        let span = if strand == Strand::Forward {
            span
        } else {
            record.len() - span.end..record.len() - span.start
        };
        Self { script, record, strand, span }
    }

    /// Text that is too long for one line is wrapped, if there is a width to `wrap_at`.
    pub(super) fn write(
        &self,
        mismatches: &[u64],
        has_colour: bool,
        wrap_at: Option<usize>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let is_passage = matches!(self.script, Script::Text | Script::Words | Script::BytesAsText)
            && self.span.len() * self.letter_width() > MATCH;
        match wrap_at.filter(|_| is_passage).map(|width| width.clamp(20, 1000)) {
            Some(width) => self.line(mismatches, Some(width)).write_wrapped(width, has_colour, out),
            None => self.line(mismatches, None).write(has_colour, out),
        }
    }

    fn letter_width(&self) -> usize {
        match self.script {
            Script::Bytes => 3,
            Script::Words | Script::Tokens => WORD,
            _ => 1,
        }
    }

    /// It fits on one row, unless there is a width to `wrap_at`.
    pub(super) fn line(&self, mismatches: &[u64], wrap_at: Option<usize>) -> Line {
        let (context, matched, mismatch) = (Role::Context, Role::Matched, Role::Mismatch);
        let (Range { start, end }, letter_width) = (self.span.clone(), self.letter_width());
        let room =
            wrap_at.map_or(MATCH, |width| PASSAGE_LINES * (width.max(80) - INDENT)) / letter_width;
        let around = CONTEXT.div_ceil(letter_width);

        let mut line = Line::default();
        let before = self.spell(start.saturating_sub(around)..start);
        let before = [if start > around { "…" } else { "" }, &before].concat();
        if wrap_at.is_none() {
            line.push(context, &" ".repeat((CONTEXT + 3).saturating_sub(before.width())));
        }
        line.push(context, &before);
        line.push(Role::Plain, "[");
        let mut shown_to = 0;
        for part in shown_parts(end - start, mismatches, room) {
            if part.start > shown_to {
                line.push(context, "…");
            }
            let mut from = part.start.max(shown_to);
            shown_to = part.end;
            for offset in mismatches.iter().map(|&offset| offset as usize) {
                if (from..part.end).contains(&offset) {
                    line.push(matched, &self.spell(start + from..start + offset));
                    line.push_marked(mismatch, &self.spell(start + offset..start + offset + 1));
                    from = offset + 1;
                }
            }
            line.push(matched, &self.spell(start + from..start + part.end));
        }
        line.push(Role::Plain, "]");
        line.push(context, &self.spell(end..self.record.len().min(end + around)));
        line.push(context, if end + around < self.record.len() { "…" } else { "" });
        line
    }

    /// The letters in `range`, counted along the strand, ready for a terminal.
    fn spell(&self, range: Range<usize>) -> String {
        if self.strand == Strand::Reverse {
            let forward =
                self.record.spell(self.record.len() - range.end..self.record.len() - range.start);
            let complement = |base| {
                "TGCA"
                    .chars()
                    .zip("ACGT".chars())
                    .find(|pair| pair.0 == base)
                    .map_or(base, |pair| pair.1)
            };
            return forward.chars().rev().map(complement).collect();
        }
        let number = match self.script {
            Script::Sequence | Script::Text => return text_for_terminal(&self.record.bytes(range)),
            Script::Words => return for_terminal(&self.spell_words(range)).into_owned(),
            Script::BytesAsText => return bytes_for_terminal(&self.record.bytes(range)),
            Script::Bytes => |byte| format!("{byte:02x}"),
            Script::Tokens => |token| format!("{token}"),
        };
        // No space stands next to a bracket.
        let ends = [self.span.start, self.span.end, self.record.len()];
        let tokens = self.record.symbols(range.clone()).zip(range.start + 1..);
        tokens
            .map(|(token, next)| number(token) + if ends.contains(&next) { "" } else { " " })
            .collect()
    }

    /// Words with what follows each, which after the match is outside the bracket.
    fn spell_words(&self, range: Range<usize>) -> String {
        if range.is_empty() {
            return String::new();
        }
        let gap = |at: usize, is_ours: bool| {
            if is_ours { self.record.gap_before(at) } else { String::new() }
        };
        let (start, end) = (range.start, range.end);
        let passage = gap(start, start == self.span.end)
            + &self.record.spell(range)
            + &gap(end, end != self.span.end);
        // A word, or what stands between two, may have any length.
        match passage.char_indices().nth(LONG_WORD * (end - start + 1)) {
            Some((cut, _)) => format!("{}…", &passage[..cut]),
            None => passage,
        }
    }
}

/// The offsets of a match that are shown, if there is `room` for that many letters: its ends, and
/// the surroundings of its first mismatches. Starts and ends both increase.
fn shown_parts(len: usize, mismatches: &[u64], room: usize) -> Vec<Range<usize>> {
    if len <= room {
        return Vec::from_iter(Some(0..len));
    }
    let mismatches = mismatches.iter().take(MAX_SHOWN_MISMATCHES).map(|&offset| offset as usize);
    let end_len = (room.saturating_sub(mismatches.len() * (2 * AROUND_MISMATCH + 2)) / 2)
        .max(AROUND_MISMATCH)
        .min(len);
    let around = mismatches.map(|at| {
        at.saturating_sub(AROUND_MISMATCH).min(len - end_len)
            ..(at + AROUND_MISMATCH + 1).clamp(end_len, len)
    });
    std::iter::once(0..end_len).chain(around).chain(std::iter::once(len - end_len..len)).collect()
}
