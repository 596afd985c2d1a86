//! The general solver: divide and conquer on the order of the first strings.
//!
//! If a choice of members straddles the middle of that order, their first strings share exactly
//! what each shares with the middle. Those shared parts are prefixes of one string, so the prefix
//! solver finds the best such choice in linear time. All other choices lie in one half.

use std::ops::Range;

use crate::families::Row;
use crate::{Families, Optimum, prefix};

pub(crate) fn solve(families: &Families, best: &mut Optimum) {
    let origins = families.first.order().iter().map(|&member| families.origins[member as usize]);
    let mut first_best = Vec::new();
    longest_with_other_origin(origins.zip(families.first.lcps().iter().copied()), &mut first_best);
    let mut search = Search { families, first_best, buffer: Vec::new(), best };
    search.solve(0..families.origins.len(), families.rows());
}

struct Search<'a> {
    families: &'a Families,
    /// For each rank, the most that its first string shares with one of another family.
    first_best: Vec<usize>,
    buffer: Vec<usize>,
    best: &'a mut Optimum,
}

impl Search<'_> {
    /// Solves `rows`, whose first strings have their ranks in `ranks`.
    fn solve(&mut self, ranks: Range<usize>, mut rows: Vec<Row>) {
        // A member whose two best partners, taken together, fall short is of no use.
        longest_with_other_origin(rows.iter().map(|row| (row.origin, row.lcp)), &mut self.buffer);
        let mut second_best = self.buffer.iter();
        retain(&mut rows, |row| {
            let second = second_best.next().copied().unwrap_or(0);
            self.first_best[row.first_rank as usize] + second >= self.best.value
        });
        if rows.len() < self.families.quorum {
            return;
        }

        let middle = ranks.start.midpoint(ranks.end);
        let lcps = self.families.first.lcps();
        let least_so_far = |least: &mut usize, &lcp: &usize| {
            *least = lcp.min(*least);
            Some(*least)
        };
        self.buffer.clear();
        self.buffer
            .extend(lcps[ranks.start + 1..=middle].iter().rev().scan(usize::MAX, least_so_far));
        self.buffer.reverse();
        self.buffer.extend(lcps[middle..ranks.end].iter().scan(usize::MAX, least_so_far));
        rows.iter_mut()
            .for_each(|row| row.weight = self.buffer[row.first_rank as usize - ranks.start]);
        prefix::solve(self.families, &rows, self.best);

        let mut upper = rows.clone();
        retain(&mut rows, |row| (row.first_rank as usize) < middle);
        retain(&mut upper, |row| (row.first_rank as usize) >= middle);
        self.solve(ranks.start..middle, rows);
        self.solve(middle..ranks.end, upper);
    }
}

/// Drops rows, and keeps the common prefixes of the new neighbours right.
fn retain(rows: &mut Vec<Row>, mut keep: impl FnMut(&Row) -> bool) {
    let (mut kept, mut lcp) = (0, usize::MAX);
    for index in 0..rows.len() {
        let row = rows[index];
        lcp = lcp.min(row.lcp);
        rows[kept] = Row { lcp, ..row };
        let stays = keep(&row);
        kept += usize::from(stays);
        lcp = if stays { usize::MAX } else { lcp };
    }
    rows.truncate(kept);
}

/// For each string of a sorted list, given as its origin and its common prefix with the one before,
/// writes to `out` the most that it shares with a string of another origin.
pub fn longest_with_other_origin(
    list: impl DoubleEndedIterator<Item = (u32, usize)> + Clone,
    out: &mut Vec<usize>,
) {
    // The nearest string of another origin is the neighbour, or else the neighbour's nearest.
    let step = |best: usize, same_origin: bool, lcp: usize| {
        if same_origin { best.min(lcp) } else { lcp }
    };
    out.clear();
    let (mut best, mut neighbour) = (0, None);
    out.extend(list.clone().map(|(origin, lcp)| {
        best = step(best, neighbour.replace(origin) == Some(origin), lcp);
        best
    }));
    let (mut best, mut neighbour, mut lcp_after) = (0, None, 0);
    for (slot, (origin, lcp)) in out.iter_mut().rev().zip(list.rev()) {
        best = step(best, neighbour.replace(origin) == Some(origin), lcp_after);
        (*slot, lcp_after) = (best.max(*slot), lcp);
    }
}
