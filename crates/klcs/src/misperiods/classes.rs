//! Splitting a group of misperiods, so that thousands of paddings are not compared pair by pair.
//!
//! Take a long match that aligns two misperiods, and follow it across their runs. If it aligns two
//! misperiods on that side too, those are equally far from the anchors. If not, it ends before the
//! `k + 1`th. Then either both anchors have nearly the whole length on that side, or the match goes
//! on outwards for `k + 1` blocks, of which one is exact.

use packed_text::Direction::{self, Forward};
use smallvec::SmallVec;

use crate::problem::Problem;

pub(super) struct Misperiod {
    pub(super) position: usize,
    /// The distances to the nearest `k + 1` stops on the other side of its run, in order.
    pub(super) across: SmallVec<[usize; 4]>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Distance(usize),
    NearlyLongEnough,
    /// The number of a block beyond the anchor, and its hash.
    Block(usize, u64),
}

/// Classes of `group`, each in order, for matches of `threshold` letters. Its runs lie opposite to
/// `outwards`. The group stays whole if its classes would have more pairs.
pub(super) fn split(
    problem: &Problem<'_>,
    group: &[Misperiod],
    outwards: Direction,
    threshold: usize,
) -> Vec<Vec<usize>> {
    let pairs =
        |anchors: &Vec<usize>| problem.sides(anchors).map(<[_]>::len).iter().product::<usize>();
    let whole = super::in_order(group.iter().map(|misperiod| misperiod.position).collect());
    if pairs(&whole) <= problem.tuning.direct_pairs * whole.len() {
        return vec![whole];
    }
    let mut entries = Vec::from_iter(group.iter().flat_map(|misperiod| {
        classes_of(problem, misperiod, outwards, threshold).map(|class| (class, misperiod.position))
    }));
    entries.sort_unstable();
    entries.dedup();
    let classes = entries
        .chunk_by(|a, b| a.0 == b.0)
        .map(|class| Vec::from_iter(class.iter().map(|&(_, position)| position)));
    let classes = Vec::from_iter(classes.filter(|class| pairs(class) > 0));
    if classes.iter().map(pairs).sum::<usize>() < pairs(&whole) { classes } else { vec![whole] }
}

fn classes_of(
    problem: &Problem<'_>,
    Misperiod { position, across }: &Misperiod,
    outwards: Direction,
    threshold: usize,
) -> impl Iterator<Item = Class> {
    let (letters, block_len, blocks) =
        (problem.text.letters(), problem.tuning.outer_block, problem.k + 1);
    let is_long = across.last().is_some_and(|farthest| farthest + blocks * block_len > threshold);
    let room = if outwards == Forward { letters.len() - position } else { *position };
    let hashed = (0..blocks.min(room / block_len)).map(move |block| {
        let ends = [block, block + 1].map(|end| outwards.advance(*position, end * block_len));
        Class::Block(block, letters.hash(ends[0].min(ends[1]), block_len))
    });
    let distances = across.iter().map(|&distance| Class::Distance(distance));
    distances.chain(is_long.then_some(Class::NearlyLongEnough)).chain(hashed)
}
