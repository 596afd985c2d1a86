//! From the longest substrings that the rounds found to the matches that the user sees.
//!
//! Only forward strands are searched here. An occurrence on the other strand is one of the
//! reverse complement.

use lcs_engine::{Context, Stop};
use lcs_runtime::workers::Workers;

use crate::answer::{Match, Occurrence, Strand};
use crate::locate::{Hit, Locator};
use crate::strands::{Coordinates, Strands};

pub(super) struct Report<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) coordinates: &'a Coordinates<'a>,
    pub(super) len: usize,
    /// Some occurrence of each longest substring, and perhaps several.
    pub(super) starts: Vec<usize>,
}

impl<'a> Report<'a> {
    /// The tie that occurs earliest, at its earliest place in each string that has it.
    pub(super) fn earliest(&self) -> Match {
        let (winner, from) = self.winner();
        let forward = Locator::new(self.context, vec![winner], self.len);
        let both = (self.coordinates.strands != Strands::Forward)
            .then(|| self.on_any_strand(vec![winner]));
        let occurrences =
            self.context.workers.map((0..self.coordinates.string_count()).collect(), |string| {
                let locator = both
                    .as_ref()
                    .filter(|_| self.coordinates.may_reverse(string))
                    .unwrap_or(&forward);
                Some(self.occurrence(self.first_in(locator, string, from)?, 1))
            });
        Match::exact(self.len, occurrences.into_iter().flatten().collect())
    }

    /// The tie that occurs earliest, at its two earliest places.
    pub(super) fn earliest_repeat(&self) -> Match {
        let (winner, from) = self.winner();
        let locator = self.on_any_strand(vec![winner]);
        let first = self.first_in(&locator, 0, from).expect("every tie occurs");
        let is_palindrome = self.coordinates.strands != Strands::Forward
            && self.context.letters.common_prefix(
                winner,
                self.coordinates.mirror(winner, self.len),
                self.len,
            ) == self.len;
        let second = match is_palindrome {
            true => Hit { pattern: 1, ..first },
            false => self.first_in(&locator, 0, first.start + 1).expect("a repeat occurs twice"),
        };
        Match::exact(self.len, [first, second].map(|hit| self.occurrence(hit, 1)).into())
    }

    /// Every tie with all its occurrences, of which there may be `limit` in all.
    pub(super) fn all(&self, limit: usize) -> Result<Vec<Match>, Stop> {
        let ties = self.ties();
        let count = ties.len();
        let locator = self.on_any_strand(ties);
        let forwards = Vec::from_iter(
            (0..self.coordinates.string_count()).map(|string| self.coordinates.forward(string)),
        );
        let mut lists = vec![Vec::new(); count];
        for hit in locator.all(&forwards, limit).ok_or(Stop::TooManyResults)? {
            let occurrence = self.occurrence(hit, count);
            if occurrence.strand == Strand::Forward
                || self.coordinates.may_reverse(occurrence.string)
            {
                lists[hit.pattern % count].push(occurrence);
            }
        }
        // Where both a substring and its reverse complement are ties, they are one match.
        lists.retain(|list| list[0].strand == Strand::Forward);
        lists.sort_unstable_by_key(|list| list[0]);
        Ok(lists.into_iter().map(|list| Match::exact(self.len, list)).collect())
    }

    /// A start of the tie that occurs earliest, and a position before which no tie occurs.
    fn winner(&self) -> (usize, usize) {
        let ties = self.ties();
        if let [only] = ties[..] {
            return (only, 0);
        }
        let locator = Locator::new(self.context, ties, self.len);
        let mut hits = (0..self.coordinates.string_count())
            .filter_map(|string| self.first_in(&locator, string, 0));
        let first = hits.next().expect("every tie occurs").start;
        (first, first)
    }

    /// One start for each distinct longest substring.
    fn ties(&self) -> Vec<usize> {
        let mut starts = self.starts.clone();
        if self.coordinates.strands == Strands::All {
            starts.extend(self.mirrors(&starts));
        }
        Locator::distinct(self.context, &starts, self.len).0
    }

    fn mirrors(&self, starts: &[usize]) -> Vec<usize> {
        starts.iter().map(|&start| self.coordinates.mirror(start, self.len)).collect()
    }

    /// A locator of `patterns`, and after them of their reverse complements if those may match.
    fn on_any_strand(&self, mut patterns: Vec<usize>) -> Locator<'a> {
        if self.coordinates.strands != Strands::Forward {
            patterns.extend(self.mirrors(&patterns));
        }
        Locator::new(self.context, patterns, self.len)
    }

    fn first_in(&self, locator: &Locator<'_>, string: usize, from: usize) -> Option<Hit> {
        let forward = self.coordinates.forward(string);
        let range = from.clamp(forward.start, forward.end)..forward.end;
        // Many strings are searched side by side, so only a large one is split.
        let workers = if range.len() > self.context.letters.len() / 64 {
            self.context.workers
        } else {
            Workers::Inline
        };
        locator.first(range, workers)
    }

    /// Patterns from number `forward_patterns` on are reverse complements.
    fn occurrence(&self, hit: Hit, forward_patterns: usize) -> Occurrence {
        let strand = if hit.pattern < forward_patterns { Strand::Forward } else { Strand::Reverse };
        self.coordinates.occurrence((hit.start, strand), self.len)
    }
}
