//! Two remedies for a group whose pairs are too many to compare: dropping its copies, and handing it to
//! the families of modified strings. They keep periodic and padded text from going quadratic.

use lcs_engine::{Distinct, Found, Stop};
use lcs_runtime::workers::Workers;

use crate::families;
use crate::problem::{FAMILIES, Problem};

/// Surroundings of more words than this are too expensive to compare, and too long to repeat often.
const MAX_SURROUNDING_WORDS: usize = 128;
/// With this many times `direct_pairs` for each anchor, it pays to drop those whose surroundings repeat.
const PAIRS_FOR_DEDUPLICATION: usize = 6;

/// Whether the pairs of `sides` cost more than a look at the surroundings of each anchor.
#[inline(always)]
pub(crate) fn is_crowd(problem: &Problem<'_>, [firsts, seconds]: [&[usize]; 2]) -> bool {
    let per_anchor = PAIRS_FOR_DEDUPLICATION * problem.context.tuning.direct_pairs;
    firsts.len() * seconds.len() > per_anchor * (firsts.len() + seconds.len())
}

/// Drops each anchor whose surroundings, as far as a match can reach, repeat an earlier one's.
pub(crate) fn without_repeats(problem: &Problem<'_>, anchors: &[usize]) -> Vec<usize> {
    let (ruler, ceiling) = (&problem.ruler, problem.ceiling);
    if 2 * ceiling > MAX_SURROUNDING_WORDS * problem.context.letters.per_word() {
        return anchors.to_vec();
    }
    let mut seen = Distinct::default();
    let mut is_new = |anchor: usize| {
        ruler.record(anchor).is_some_and(|record| {
            let around =
                anchor.saturating_sub(ceiling).max(record.start)..record.end.min(anchor + ceiling);
            seen.insert(ruler.text, &around, anchor - around.start)
        })
    };
    anchors.iter().copied().filter(|&anchor| is_new(anchor)).collect()
}

/// What [`by_families`] costs, in nanoseconds. It is out of line, or the compiler would take its logarithm
/// for every group, needed or not.
#[inline(never)]
pub(crate) fn family_cost(problem: &Problem<'_>, anchors: usize) -> f64 {
    if families::bytes(anchors, problem.k) > problem.context.memory.beside_join() {
        return f64::INFINITY;
    }
    families::entries(anchors, problem.k, problem.ceiling) * problem.context.tuning.family_cost
}

/// The best match through an anchor of each side, if it has `min_len` letters.
pub(crate) fn by_families(
    problem: &Problem<'_>,
    sides: [&[usize]; 2],
    min_len: usize,
) -> Result<Found, Stop> {
    problem.context.journal.count_solved(FAMILIES, sides[0].len() + sides[1].len());
    families::best_match(problem, sides, min_len, Workers::Inline)
}
