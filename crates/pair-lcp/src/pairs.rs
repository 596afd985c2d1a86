//! Listing every pair of members that reaches a given sum, in time that follows their number.
//!
//! The trie of the first strings is swept bottom-up, and smaller subtrees are poured into larger
//! ones. Two members meet exactly once, at the depth of their first strings' common prefix. Each
//! subtree keeps its members in the order of their second strings, so the partners of a member are
//! its neighbours there, up to the first that falls short.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use lce_index::RangeMin;

use crate::Families;

/// A member of each of two families, and what they share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Pair {
    /// The member of family 0, and that of family 1.
    pub members: [usize; 2],
    /// The common prefix of their first strings.
    pub first: usize,
    /// The common prefix of their second strings.
    pub second: usize,
}

/// For each family, the ranks of its members' second strings.
type Subtree = [BTreeSet<u32>; 2];

impl Families {
    /// Reports each pair of two families whose common prefixes add up to `at_least`, in
    /// O(N log^2 N) time and O(1) for each pair. `report` returns the sum that is needed from then on.
    ///
    /// Pairs whose first strings share `cap(member)` letters are passed over at no cost. If that
    /// holds for one member of a pair, it must hold for the other.
    ///
    /// ```
    /// use lce_index::SortedStrings;
    ///
    /// let [first, second] = [["ab", "abc"], ["xy", "xz"]].map(|strings| SortedStrings::of_bytes(&strings));
    /// let families = pair_lcp::Families::new(vec![0, 1], first, second);
    /// let first_found = families.for_each_pair(3, |_| usize::MAX, std::ops::ControlFlow::Break);
    /// assert_eq!(first_found.break_value().unwrap().members, [0, 1]);
    /// ```
    ///
    /// # Panics
    /// If there are more than two families.
    pub fn for_each_pair<B>(
        &self,
        at_least: usize,
        cap: impl Fn(usize) -> usize,
        report: impl FnMut(Pair) -> ControlFlow<B, usize>,
    ) -> ControlFlow<B> {
        assert_eq!(self.count, 2, "pairs are of two families");
        self.sweep(false, at_least, cap, report)
    }

    /// The same for any two members, whatever their families. The lower member of a pair comes first.
    pub fn for_any_two<B>(
        &self,
        at_least: usize,
        cap: impl Fn(usize) -> usize,
        report: impl FnMut(Pair) -> ControlFlow<B, usize>,
    ) -> ControlFlow<B> {
        self.sweep(true, at_least, cap, report)
    }

    fn sweep<B>(
        &self,
        is_one_family: bool,
        mut at_least: usize,
        cap: impl Fn(usize) -> usize,
        mut report: impl FnMut(Pair) -> ControlFlow<B, usize>,
    ) -> ControlFlow<B> {
        let family = |member: usize| if is_one_family { 0 } else { self.origins[member] as usize };
        let (order, ranks) = (self.second.order(), self.second.ranks());
        let lcps = RangeMin::new(self.second.lcps().to_vec());
        let mut meet = |rank: u32, others: &BTreeSet<u32>, first: usize| {
            let member = order[rank as usize] as usize;
            if first >= cap(member) {
                return ControlFlow::Continue(());
            }
            let sides: [&mut dyn Iterator<Item = &u32>; 2] =
                [&mut others.range(..rank).rev(), &mut others.range(rank..)];
            for partners in sides {
                let (mut previous, mut second) = (rank, usize::MAX);
                for &partner in partners {
                    second = second.min(lcps.min(
                        previous.min(partner) as usize + 1..previous.max(partner) as usize + 1,
                    ));
                    if first + second < at_least {
                        break;
                    }
                    let mut members = [member, order[partner as usize] as usize];
                    members.sort_unstable_by_key(|&member| (family(member), member));
                    (at_least, previous) = (report(Pair { members, first, second })?, partner);
                }
            }
            ControlFlow::Continue(())
        };

        let mut open: Vec<(usize, Subtree)> = Vec::new();
        for (index, &member) in self.first.order().iter().enumerate() {
            let next_depth = self.first.lcps().get(index + 1).copied();
            let mut finished = Subtree::default();
            finished[family(member as usize)].insert(ranks[member as usize]);
            while let Some((depth, mut poured)) =
                open.pop_if(|(depth, _)| Some(*depth) >= next_depth)
            {
                if poured[0].len() + poured[1].len() > finished[0].len() + finished[1].len() {
                    std::mem::swap(&mut poured, &mut finished);
                }
                for origin in 0..2 {
                    let partners = &finished[if is_one_family { origin } else { 1 - origin }];
                    poured[origin].iter().try_for_each(|&rank| meet(rank, partners, depth))?;
                }
                finished.iter_mut().zip(poured).for_each(|(into, from)| into.extend(from));
            }
            open.extend(next_depth.map(|depth| (depth, finished)));
        }
        ControlFlow::Continue(())
    }
}
