//! The size of a list, without making it.
//!
//! A maximal match of at least `len` letters starts with a pair of equal fragments of `len` letters
//! that cannot be extended to the left. So each set of equal fragments adds all its pairs, less
//! those with the same letter before them.

use lcs_engine::{Context, Sampling, Stop};
use packed_text::Direction::Forward;

/// Nanoseconds of one core for grouping an anchor, and in each pass for making it and each word of its key.
const ANCHOR_COST: f64 = 20.0;
const PASS_COST: f64 = 5.0;
const WORD_COST: f64 = 0.5;

/// What [`count`] takes, in nanoseconds of one core.
pub(super) fn cost(context: &Context<'_>, len: usize) -> f64 {
    let words = len / context.letters.per_word();
    let keying =
        (PASS_COST + WORD_COST * words as f64) * context.memory.passes_of_dense_join() as f64;
    context.letters.len() as f64 * (ANCHOR_COST + keying)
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

/// The letter before a fragment, if its segment has one, and its position.
type Preceded = (Option<u32>, usize);

/// `before` is a buffer.
fn count_in(context: &Context<'_>, group: &[usize], len: usize, before: &mut Vec<Preceded>) -> u64 {
    let fragments =
        group.iter().filter_map(|&at| context.member(at)).filter(|member| member.right >= len);
    let Some(typical) = fragments.clone().nth(group.len() / 2).or(fragments.clone().next()) else {
        return 0;
    };
    before.clear();
    for member in fragments {
        if context.letters.common(Forward, member.position, typical.position, len) == len {
            let letter = (member.left > 0).then(|| context.letters.get(member.position - 1));
            before.push((letter, member.position));
        }
    }
    let pairs = |fragments: &[Preceded]| {
        context.scope.pairs(fragments, |fragment| fragment.1).count() as u64
    };
    let all = pairs(before);
    before.sort_unstable();
    let extendable = before.chunk_by(|a, b| a.0 == b.0).filter(|equal| equal[0].0.is_some());
    extendable.map(pairs).fold(all, u64::saturating_sub)
}
