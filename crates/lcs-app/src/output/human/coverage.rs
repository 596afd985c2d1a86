//! The last line of a list: how many matches it has, and how much they cover.

use std::fmt;
use std::ops::Range;

use lcs_core::Match;
use lcs_core::packed_text::Layout;
use lcs_io::Corpus;

use super::phrases::percent;

pub(in crate::output) struct Coverage<'a> {
    layout: &'a Layout,
    matches: u64,
    /// A bit for each letter, and how many are set in each string.
    bits: Vec<u64>,
    covered: Vec<u64>,
}

impl<'a> Coverage<'a> {
    pub(in crate::output) fn new(corpus: &'a Corpus) -> Self {
        let layout = corpus.text().layout();
        Self {
            layout,
            matches: 0,
            bits: vec![0; layout.end().div_ceil(64)],
            covered: vec![0; layout.string_count()],
        }
    }

    pub(in crate::output) fn add(&mut self, found: &Match) {
        self.matches += 1;
        for at in &found.occurrences {
            let first =
                self.layout.records()[self.layout.records_of(at.string).start + at.record].start;
            let (mut start, end) = (first + at.range().start, first + at.range().end);
            while start < end {
                let (word, len) = (&mut self.bits[start / 64], (end - start).min(64 - start % 64));
                let new = u64::MAX >> (64 - len) << (start % 64) & !*word;
                self.covered[at.string] += u64::from(new.count_ones());
                (*word, start) = (*word | new, start + len);
            }
        }
    }

    fn of(&self, strings: Range<usize>) -> String {
        let records = strings
            .clone()
            .flat_map(|string| &self.layout.records()[self.layout.records_of(string)]);
        let (covered, letters) =
            (self.covered[strings].iter().sum(), records.map(|record| record.len() as u64).sum());
        format!("{covered} of {letters} letters ({})", percent(covered, letters))
    }
}

impl fmt::Display for Coverage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} {} ",
            self.matches,
            if self.matches == 1 { "match covers" } else { "matches cover" }
        )?;
        match self.covered.len() {
            2 => write!(f, "{} and {}", self.of(0..1), self.of(1..2)),
            strings => f.write_str(&self.of(0..strings)),
        }
    }
}
