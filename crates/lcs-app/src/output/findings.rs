//! A list of matches, with the inputs that it is about.

use std::borrow::Cow;
use std::io::{self, Write};

use lcs_core::{CompactAnswer, Match};
use lcs_io::Corpus;

use super::human::Style;
use super::layout::{Format, Layout};
use super::rows::{self, Rows};
use super::totals::Totals;
use super::{json, raw};

#[derive(Debug)]
pub(crate) struct Findings {
    pub(crate) corpus: Corpus,
    pub(crate) answer: CompactAnswer,
    pub(crate) layout: Layout,
}

impl Findings {
    /// The matches, longest first; spans are in input order.
    pub(super) fn matches(&self) -> impl Iterator<Item = Cow<'_, Match>> {
        self.answer.matches(self.corpus.text())
    }

    /// The length of the first match, or 0.
    pub(crate) fn length(&self) -> u64 {
        self.matches().next().map_or(0, |longest| longest.length)
    }

    /// Matches are written one by one, so that a long list is never held as text.
    pub(crate) fn write(
        &self,
        totals: &Totals,
        style: Style,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let (kind, length) = (self.corpus.kind(), self.length());
        match self.layout.format {
            Format::Human if length == 0 => writeln!(out, "no match ({kind})")?,
            Format::Json => {
                json::open(kind, totals, out)?;
                write!(out, r#""length":{length},"matches":["#)?;
            }
            Format::Tsv => rows::write_tsv_header(self.layout, out)?,
            // A lone substring has no line feed after it.
            Format::Raw if let [only] = &Vec::from_iter(self.matches().take(2))[..] => {
                let at = only.occurrences[0];
                return raw::write_letters(
                    self.corpus.record(at.string, at.record),
                    at.range(),
                    out,
                );
            }
            _ => {}
        }
        let mut rows = Rows::new(&self.corpus, self.layout, style);
        for (found, number) in self.matches().zip(1..) {
            rows.write(number, &found.occurrences, &found.mismatches, None, out)?;
        }
        if self.layout.format == Format::Json { writeln!(out, "]}}") } else { Ok(()) }
    }
}
