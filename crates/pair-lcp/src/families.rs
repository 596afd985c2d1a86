//! An instance of the problem.

use std::ops::Range;

use lce_index::SortedStrings;

use crate::prefix::{self, Row};
use crate::{Optimum, Witness, general, wavelet_solver};

/// A method for [`Families::solve`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// Works for any families.
    General,
    /// Needs [`Families::is_prefix_family`].
    Prefix,
    /// Works for any families, and is fast when the first strings are short.
    Wavelet,
}

/// Families of pairs of strings. Member `i` is the `i`th string of both lists.
#[derive(Clone, Debug)]
pub struct Families {
    pub(crate) origins: Vec<u32>,
    /// Origins are below this.
    pub(crate) count: usize,
    pub(crate) quorum: usize,
    pub(crate) first: SortedStrings,
    pub(crate) second: SortedStrings,
}

impl Families {
    /// Member `i` belongs to the family `origins[i]`. Families are numbered from 0, there are at
    /// least two, and every one of them must take part in a solution.
    ///
    /// # Panics
    /// If the three lists differ in length.
    pub fn new(origins: Vec<u32>, first: SortedStrings, second: SortedStrings) -> Self {
        assert!(origins.len() == first.len() && origins.len() == second.len());
        let count = origins.iter().map(|&origin| origin as usize + 1).fold(2, usize::max);
        Self { origins, count, quorum: count, first, second }
    }

    /// Asks for members of `quorum` different families.
    ///
    /// # Panics
    /// If `quorum` is below 2.
    #[must_use]
    pub fn with_quorum(self, quorum: usize) -> Self {
        assert!(quorum >= 2, "a quorum is at least two families");
        Self { quorum, ..self }
    }

    /// Whether all first strings are prefixes of one string.
    pub fn is_prefix_family(&self) -> bool {
        self.first.lcps().iter().skip(1).zip(self.first.lengths()).all(|(lcp, len)| lcp == len)
    }

    /// The optimum, if a quorum exists and reaches `at_least`. A high `at_least` saves work.
    ///
    /// # Panics
    /// If the solver's condition does not hold.
    pub fn solve(&self, solver: Solver, at_least: usize) -> Option<Optimum> {
        let mut best = Optimum::at_least(at_least);
        match solver {
            _ if self.quorum > self.count.min(self.origins.len()) => {}
            Solver::General => general::solve(self, &mut best),
            Solver::Wavelet => wavelet_solver::solve(self, &mut best),
            Solver::Prefix => {
                assert!(self.is_prefix_family(), "the prefix solver needs a prefix family");
                let mut rows = self.rows();
                rows.iter_mut()
                    .for_each(|row| row.weight = self.first.lengths()[row.first_rank as usize]);
                prefix::solve(self, &rows, &mut best);
            }
        }
        (!best.witnesses.is_empty()).then_some(best)
    }

    /// The first member of each family that has both prefixes of `witness`, by family.
    /// This takes linear time.
    pub fn members(&self, witness: &Witness) -> Vec<usize> {
        let first_ranks = self.first.ranks();
        let first = sharing(&self.first, first_ranks[witness.member], witness.first);
        let second = sharing(&self.second, self.second.ranks()[witness.member], witness.second);
        let mut members: Vec<usize> =
            self.second.order()[second].iter().map(|&m| m as usize).collect();
        members.retain(|&member| first.contains(&(first_ranks[member] as usize)));
        members.sort_unstable_by_key(|&member| (self.origins[member], member));
        members.dedup_by_key(|member| self.origins[*member]);
        members
    }

    /// The members in the order of their second strings, with no weights yet.
    pub(crate) fn rows(&self) -> Vec<Row> {
        let ranks = self.first.ranks();
        let members = self.second.order().iter().map(|&member| member as usize);
        let row = |(member, &lcp): (usize, _)| Row {
            first_rank: ranks[member],
            origin: self.origins[member],
            lcp,
            weight: 0,
        };
        members.zip(self.second.lcps()).map(row).collect()
    }
}

/// The ranks of the strings that share `len` letters with the one at `rank`.
fn sharing(strings: &SortedStrings, rank: u32, len: usize) -> Range<usize> {
    let (rank, lcps) = (rank as usize, strings.lcps());
    let before = lcps[1..=rank].iter().rev().take_while(|&&lcp| lcp >= len).count();
    let after = lcps[rank + 1..].iter().take_while(|&&lcp| lcp >= len).count();
    rank - before..rank + after + 1
}
