//! The size of a list, without making it.
//!
//! A maximal match of at least `len` letters starts with a pair of equal fragments of `len` letters
//! that cannot be extended to the left. So each set of equal fragments adds all its pairs, less
//! those with the same letter before them.

use lcs_engine::{Context, Sampling, Stop};
use packed_text::Direction::Forward;

/// Nanoseconds of one core for an anchor, and for each word of its key.
const ANCHOR_COST: f64 = 25.0;
const WORD_COST: f64 = 0.5;

/// What [`count`] takes, in nanoseconds of one core.
pub(super) fn cost(context: &Context<'_>, len: usize) -> f64 {
    let words = len / context.letters.per_word();
    context.letters.len() as f64 * (ANCHOR_COST + WORD_COST * words as f64)
}

/// The maximal matches of `len` letters or more. If hashes collide it may be less, but never more.
pub(super) fn count(context: &Context<'_>, len: usize) -> Result<u64, Stop> {
    let sampling = Sampling::everywhere(len);
    let join = || {
        context.anchors(&sampling, len).join(|(total, before): &mut (u64, Vec<_>), batch| {
            for group in batch.iter() {
                *total = total.saturating_add(count_in(context, group, len, before));
            }
            Ok(())
        })
    };
    let totals = context.round(len, "count of the matches", join)?;
    Ok(totals.iter().fold(0, |sum, (total, _)| sum.saturating_add(*total)))
}

/// `before` is a buffer for the letter before each fragment, and its side.
fn count_in(
    context: &Context<'_>,
    group: &[usize],
    len: usize,
    before: &mut Vec<(u32, usize)>,
) -> u64 {
    let fragments =
        group.iter().filter_map(|&at| context.member(at)).filter(|member| member.right >= len);
    let Some(typical) = fragments.clone().nth(group.len() / 2).or(fragments.clone().next()) else {
        return 0;
    };
    let mut sides = [0u64; 2];
    before.clear();
    for member in fragments {
        if context.letters.common(Forward, member.position, typical.position, len) == len {
            let side = context.scope.side_of(member.position);
            sides[side] += 1;
            before.extend(
                (member.left > 0).then(|| (context.letters.get(member.position - 1), side)),
            );
        }
    }
    before.sort_unstable();
    let extendable = before.chunk_by(|a, b| a.0 == b.0).map(|equal| {
        let firsts = equal.partition_point(|&(_, side)| side == 0);
        (firsts as u64).saturating_mul((equal.len() - firsts) as u64)
    });
    extendable.fold(sides[0].saturating_mul(sides[1]), u64::saturating_sub)
}
