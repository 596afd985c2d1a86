//! The places of whole queries in one batch.

use hashbrown::HashMap;
use lcs_engine::{Found, Stop, Windows};

use super::inexact::Batch;
use super::results::Listed;
use crate::answer::Strand;
use crate::patterns::{Motif, Patterns};

/// The places by their record and their number of mismatches, and those that are listed.
type Tally = (HashMap<(u32, u32), u64>, Vec<Listed>);

/// Enters those that have the `flanks` before and after them, and adds them to the `counts` and their letters to
/// those that are `marked`.
pub(super) fn search(
    batch: Batch<'_>,
    patterns: &Patterns,
    flanks: [Motif; 2],
    counts: &mut [Vec<u64>],
    marked: Option<&Windows>,
) -> Result<Vec<Listed>, Stop> {
    let (Batch { context, results, owned, .. }, queries) = (batch, batch.results.queries);
    let turned = [flanks[1].turned(), flanks[0].turned()];
    let has_flanks = |segment: usize, start: usize| {
        let [before, after] =
            if queries.origins[segment].strand == Strand::Forward { flanks } else { turned };
        let (first, end) =
            (start.wrapping_sub(before.len()), start + queries.ranges[segment].len());
        let is_inside =
            || context.ruler().record(first).is_some_and(|it| end + after.len() <= it.end);
        before.is_at(context, first.min(start)) && after.is_at(context, end) && is_inside()
    };
    let wants = |segment, start| flanks == [Motif::default(); 2] || has_flanks(segment, start);
    let enter = |(counts, list): &mut Tally, segment: usize, start, mismatches: &[usize]| {
        let range = &queries.ranges[segment];
        let found = Found::new([range.start, start], range.len());
        *counts.entry((queries.origins[segment].record, mismatches.len() as u32)).or_default() += 1;
        marked.iter().for_each(|marked| marked.add(start..start + range.len()));
        results.offer_inexact(segment, found, || mismatches.len());
        batch.list(segment, found, list)
    };
    let (tallies, lists): (Vec<_>, Vec<_>) =
        patterns.find(context, owned.clone(), wants, enter)?.into_iter().unzip();
    for ((record, mismatches), count) in tallies.into_iter().flatten() {
        counts[record as usize][mismatches as usize] += count;
    }
    Ok(lists.concat())
}
