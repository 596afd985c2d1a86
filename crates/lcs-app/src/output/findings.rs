//! A list of matches, with the inputs that it is about.

use std::borrow::Cow;
use std::io::{self, Write};

use lcs_core::{CompactAnswer, Match, Question};
use lcs_io::Corpus;

use super::human::{Coverage, Style};
use super::layout::{Format, Layout};
use super::rows::{self, Rows};
use super::totals::Totals;
use super::{html, json, raw};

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
            Format::Html => {
                let matches = (self.matches().map(Cow::into_owned), self.matches().count());
                return html::of_list(&self.corpus, matches, totals, out);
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
        let (Question { min_length, top, .. }, is_human) =
            (self.layout.question, self.layout.format == Format::Human);
        let mut coverage = (is_human && length > 0 && (min_length.is_some() || top.is_some()))
            .then(|| Coverage::new(&self.corpus));
        for (found, number) in self.matches().zip(1..) {
            coverage.iter_mut().for_each(|coverage| coverage.add(&found));
            rows.write(number, &found.occurrences, &found.mismatches, None, out)?;
        }
        coverage.iter().try_for_each(|coverage| writeln!(out, "\n{coverage}"))?;
        if self.layout.format == Format::Json { writeln!(out, "]}}") } else { Ok(()) }
    }
}
