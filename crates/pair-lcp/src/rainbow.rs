//! The solver for prefix families of a few origins, by the paper's rainbow lemma.
//!
//! A *rainbow* is a set of rows of different families. Rows are added from the heaviest down, so
//! each new one is the bottleneck of every rainbow that holds it. The best such rainbow takes the
//! nearest row on the left for some families, and the nearest on the right for the others. Those
//! on the left may as well be the families whose rows are nearest there, so few choices remain.

use lce_index::RangeMin;

use crate::families::Row;
use crate::predecessor::PredecessorSet;
use crate::{Families, Optimum};

/// Each row asks every family for its neighbours. Beyond this many, merging sets is cheaper.
pub(crate) const MAX_FAMILIES: usize = 8;

pub(crate) fn solve(families: &Families, rows: &[Row], best: &mut Optimum) {
    let lcps = RangeMin::new(rows.iter().map(|row| row.lcp).collect());
    let mut by_weight: Vec<usize> = (0..rows.len()).collect();
    by_weight.sort_unstable_by_key(|&index| std::cmp::Reverse(rows[index].weight));
    let mut added = vec![PredecessorSet::new(rows.len()); families.count];
    let (mut neighbours, mut rights) = (Vec::new(), Vec::new());
    for index in by_weight {
        let row = rows[index];
        added[row.origin as usize].insert(index);
        // The row is its own family's neighbour on both sides, and so comes first.
        neighbours.clear();
        neighbours
            .extend(added.iter().map(|set| (set.at_or_before(index), set.at_or_after(index))));
        neighbours.sort_unstable_by_key(|&(left, _)| std::cmp::Reverse(left));

        rights.clear();
        let mut shared = None;
        for (place, &(left, right)) in neighbours.iter().enumerate().rev() {
            // Families up to `place` come from the left; `rights` has the nearest rows of the rest.
            let end = match families.quorum.checked_sub(place + 1) {
                Some(0) => Some(index),
                Some(missing) => rights.get(missing - 1).copied(),
                None => None,
            };
            if let (Some(start), Some(end)) = (left, end) {
                shared = shared.max(Some(lcps.min(start + 1..end + 1)));
            }
            if let Some(right) = right {
                rights.insert(rights.partition_point(|&other| other < right), right);
            }
        }
        if let Some(second) = shared {
            best.offer(families.first.order()[row.first_rank as usize], row.weight, second);
        }
    }
}
