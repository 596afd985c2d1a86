//! k-complete families: sets of modified strings in which any two sources agree, somewhere, as far
//! as `k` mismatches allow, and nowhere further.
//!
//! Take the middle string of a sorted set as its pivot, and give each string a copy in which the
//! letter where it leaves the pivot is replaced by the pivot's. Two strings that part on the pivot's
//! path now agree beyond their first mismatch, in one of three ways:
//!
//! ```text
//!   pivot   a b c d e        a b c d e        a b c d e
//!   u       a[b]c d x        a b c d x        a[b]c d x       [ ] is a replaced letter
//!   v       a b c d x        a[b]c d x        a[b]c d x
//!           u left first     v left first     both left at once
//! ```
//!
//! Each way makes a set in which any two strings of different families have spent one mismatch at
//! most, and `k - 1` are left. Two strings that part elsewhere lie in one subtree that hangs off the
//! path. That has half of the strings at most, so each string meets O(log n) pivots for each mismatch.

use lce_index::radix_sort;
use lcs_engine::Stop;

use super::modified::{Modified, Sources, index_lcps, retain, select};
use super::pivot::{Parting, Pivot};

/// What is done with the sets. It sees only those that have both families.
pub(super) trait Consumer {
    /// May take on a set with `k` mismatches left, which is then not split any further.
    fn settles(&mut self, set: &[Modified], pivot: &Pivot, k: usize) -> bool;

    /// Sees each sorted list of originals and copies, with `k` mismatches left. It may drop those
    /// that are of no use.
    fn inspect(&mut self, strings: &mut Vec<Modified>, k: usize) -> Result<(), Stop>;

    /// Takes a set with no mismatch left. It has each source once at most.
    fn take(&mut self, set: &[Modified]) -> Result<(), Stop>;
}

/// Makes the sets for `k` more mismatches one by one, from a sorted `set` whose changes are letters of `pivot`.
pub(super) fn for_each_set(
    sources: &Sources<'_>,
    set: &[Modified],
    pivot: &Pivot,
    k: usize,
    consumer: &mut impl Consumer,
) -> Result<(), Stop> {
    if sources.pairs_in(set) == 0 || consumer.settles(set, pivot, k) {
        return Ok(());
    }
    if k == 0 {
        return consumer.take(set);
    }
    let middle = set.len() / 2;
    let (next_pivot, partings) = (pivot.replaced_by(set[middle]), partings(sources, set, middle));
    if set
        .iter()
        .zip(&partings)
        .all(|(string, parting)| parting.depth == sources.len(string.source))
    {
        // All are prefixes of the pivot, so no mismatch is left to mend.
        return consumer.take(set);
    }
    let mut strings = sources.with_copies(set, &partings, &next_pivot);
    consumer.inspect(&mut strings, k - 1)?;
    if sources.pairs_in(&strings) > 0 {
        for_each_way(sources, strings, |mended| {
            for_each_set(sources, mended, &next_pivot, k - 1, consumer)
        })?;
    }

    // Neighbours that share more with each other than with the pivot hang off it in one subtree.
    let mut start = 0;
    for end in 1..=set.len() {
        if set.get(end).is_none_or(|next| next.lcp <= partings[end].depth) {
            for_each_set(sources, &set[start..end], pivot, k, consumer)?;
            start = end;
        }
    }
    Ok(())
}

/// Where each string leaves the one at `middle`.
fn partings(sources: &Sources<'_>, set: &[Modified], middle: usize) -> Vec<Parting> {
    let mut partings =
        vec![Parting { depth: sources.len(set[middle].source), is_greater: false }; set.len()];
    for rank in (0..middle).rev() {
        partings[rank].depth = partings[rank + 1].depth.min(set[rank + 1].lcp);
    }
    for rank in middle + 1..set.len() {
        partings[rank] =
            Parting { depth: partings[rank - 1].depth.min(set[rank].lcp), is_greater: true };
    }
    partings
}

/// Splits originals and copies into the sets of the three ways.
fn for_each_way(
    sources: &Sources<'_>,
    mut strings: Vec<Modified>,
    mut visit: impl FnMut(&[Modified]) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let mut set = Vec::new();
    for family in 0..2 {
        set.clone_from(&strings);
        retain(&mut set, |string| string.is_copy == (sources.family(string.source) == family));
        visit(&set)?;
    }

    // Copies that were changed at the same place have left the pivot at once.
    retain(&mut strings, |string| string.is_copy);
    let lcps = index_lcps(&strings);
    let mut ranks = Vec::from_iter(0..strings.len() as u32);
    let change = |&rank: &u32| strings[rank as usize].changes_end;
    radix_sort(&mut ranks, &mut Vec::new(), |rank| change(rank).into());
    for alike in ranks.chunk_by(|a, b| change(a) == change(b)) {
        visit(&select(&strings, &lcps, alike))?;
    }
    Ok(())
}
