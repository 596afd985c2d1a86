//! An instance of the problem.

use std::ops::Range;

use lce_index::SortedStrings;

use crate::Witness;

/// A member, in a list that is sorted by second strings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub(crate) first_rank: u32,
    pub(crate) origin: u32,
    /// The common prefix of its second string with that of the row before.
    pub(crate) lcp: usize,
    pub(crate) weight: usize,
}

/// Families of pairs of strings. Member `i` is the `i`th string of both lists.
///
/// ```
/// use lce_index::SortedStrings;
///
/// let [first, second] = [["ab", "abc"], ["xy", "xz"]].map(|strings| SortedStrings::of_bytes(&strings));
/// let families = pair_lcp::Families::new(vec![0, 1], first, second);
/// assert_eq!(families.solve(pair_lcp::Solver::General, 0).unwrap().value, 3); // "ab" + "x"
/// ```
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
