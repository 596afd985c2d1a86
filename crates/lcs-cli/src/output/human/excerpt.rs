//! A match in its context, shortened to one line.

use std::io::{self, Write};
use std::ops::Range;

use anstyle::Style;
use lcs_core::{Match, Occurrence, Strand};
use lcs_io::{Kind, Record};
use unicode_width::UnicodeWidthStr;

use super::Palette;
use crate::output::Report;
use crate::output::escape::for_terminal;

// In columns, so that an excerpt of a match without mismatches fits in 80.
const CONTEXT: usize = 10;
const MATCH: usize = 50;
/// The letters shown on each side of a mismatch, where the match is shortened.
const AROUND_MISMATCH: usize = 3;
/// More mismatches than this are listed, but not all shown.
const MAX_SHOWN_MISMATCHES: usize = 4;

/// One occurrence on one line, read along its own strand so that occurrences line up.
pub(super) struct Excerpt<'a> {
    kind: Kind,
    record: Record<'a>,
    strand: Strand,
    /// The match, counted along the strand.
    span: Range<usize>,
    palette: Palette,
    line: String,
    /// What goes under the line: a caret for each mismatch.
    marks: String,
}

impl<'a> Excerpt<'a> {
    pub(super) fn new(report: Report<'a>, at: &Occurrence, palette: Palette) -> Self {
        let (record, span) = (report.record(at), at.range());
        let span = if at.strand == Strand::Forward {
            span
        } else {
            record.len() - span.end..record.len() - span.start
        };
        Self {
            kind: report.corpus.kind(),
            record,
            strand: at.strand,
            span,
            palette,
            line: String::new(),
            marks: String::new(),
        }
    }

    pub(super) fn write(mut self, found: &Match, out: &mut impl Write) -> io::Result<()> {
        let Palette { context, matched, mismatch, .. } = self.palette;
        let Range { start, end } = self.span;
        let letter_width = self.kind.token_bytes().map_or(1, |bytes| 2 * bytes + 1);
        let reach = CONTEXT.div_ceil(letter_width);

        let before = self.spell(start.saturating_sub(reach)..start);
        let before = format!("{}{before}", if start > reach { "…" } else { "" });
        self.push(
            context,
            &format!("{}{before}", " ".repeat((CONTEXT + 3).saturating_sub(before.width()))),
            ' ',
        );
        self.push(Style::new(), "[", ' ');
        let mut shown_to = 0;
        for part in shown_parts(found, MATCH / letter_width) {
            if part.start > shown_to {
                self.push(context, "…", ' ');
            }
            let mut from = part.start.max(shown_to);
            shown_to = part.end;
            for offset in found.mismatches.iter().map(|&offset| offset as usize) {
                if (from..part.end).contains(&offset) {
                    self.push(matched, &self.spell(start + from..start + offset), ' ');
                    self.push(mismatch, &self.spell(start + offset..start + offset + 1), '^');
                    from = offset + 1;
                }
            }
            self.push(matched, &self.spell(start + from..start + part.end), ' ');
        }
        self.push(Style::new(), "]", ' ');
        self.push(context, &self.spell(end..self.record.len().min(end + reach)), ' ');
        self.push(context, if end + reach < self.record.len() { "…" } else { "" }, ' ');

        writeln!(out, "  {}", self.line)?;
        match self.marks.trim_end() {
            "" => Ok(()),
            marks => writeln!(out, "  {mismatch}{marks}{mismatch:#}"),
        }
    }

    fn push(&mut self, style: Style, text: &str, mark: char) {
        if !text.is_empty() {
            self.line += &format!("{style}{text}{style:#}");
            let marked = text.trim_end().width().max(1).min(text.width());
            self.marks.extend(
                std::iter::repeat_n(mark, marked)
                    .chain(std::iter::repeat_n(' ', text.width() - marked)),
            );
        }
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
        let Some(bytes) = self.kind.token_bytes() else {
            return for_terminal(&self.record.spell(range)).into_owned();
        };
        // No space stands next to a bracket.
        let ends = [self.span.start, self.span.end, self.record.len()];
        let tokens = self.record.symbols(range.clone()).zip(range.start + 1..);
        tokens
            .map(|(token, next)| {
                format!(
                    "{token:0digits$x}{}",
                    if ends.contains(&next) { "" } else { " " },
                    digits = 2 * bytes
                )
            })
            .collect()
    }
}

/// The offsets of a match that are shown, if there is `room` for that many letters: its ends, and
/// the surroundings of its first mismatches. Starts and ends both increase.
fn shown_parts(found: &Match, room: usize) -> Vec<Range<usize>> {
    let len = found.length as usize;
    if len <= room {
        return Vec::from_iter(Some(0..len));
    }
    let mismatches =
        found.mismatches.iter().take(MAX_SHOWN_MISMATCHES).map(|&offset| offset as usize);
    let end_len = (room.saturating_sub(mismatches.len() * (2 * AROUND_MISMATCH + 2)) / 2)
        .max(AROUND_MISMATCH)
        .min(len);
    let around = mismatches.map(|at| {
        at.saturating_sub(AROUND_MISMATCH).min(len - end_len)
            ..(at + AROUND_MISMATCH + 1).clamp(end_len, len)
    });
    std::iter::once(0..end_len).chain(around).chain(std::iter::once(len - end_len..len)).collect()
}
