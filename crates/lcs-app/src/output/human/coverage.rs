//! The last line of a list: how many matches it has, and how much they cover.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use lcs_core::Match;
use lcs_core::packed_text::Layout;
use lcs_io::Corpus;

use super::phrases::percent;

pub(in crate::output) struct Coverage<'a> {
    layout: &'a Layout,
    matches: u64,
    /// The end of each stretch that is covered, by its start, and the letters of those in each string.
    stretches: BTreeMap<usize, usize>,
    covered: Vec<u64>,
}

impl<'a> Coverage<'a> {
    pub(in crate::output) fn new(corpus: &'a Corpus) -> Self {
        let layout = corpus.text().layout();
        Self {
            layout,
            matches: 0,
            stretches: BTreeMap::new(),
            covered: vec![0; layout.string_count()],
        }
    }

    pub(in crate::output) fn add(&mut self, found: &Match) {
        self.matches += 1;
        for at in &found.occurrences {
            let first =
                self.layout.records()[self.layout.records_of(at.string).start + at.record].start;
            let (mut start, mut end, covered) =
                (first + at.range().start, first + at.range().end, &mut self.covered[at.string]);
            while let Some((&other, &other_end)) =
                self.stretches.range(..end).next_back().filter(|it| *it.1 > start)
            {
                self.stretches.remove(&other);
                *covered -= (other_end - other) as u64;
                (start, end) = (start.min(other), end.max(other_end));
            }
            self.stretches.insert(start, end);
            *covered += (end - start) as u64;
        }
    }

    fn of(&self, strings: Range<usize>) -> String {
        let letters = strings.clone().map(|string| self.layout.letters_in(string) as u64).sum();
        let covered = self.covered[strings].iter().sum();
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
