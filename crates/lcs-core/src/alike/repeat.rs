//! The longest repeat with mismatches.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use itertools::Itertools;
use lcs_engine::{Context, Finder, Found, Sink, Stop};
use packed_text::Direction::Forward;

use super::goal::Alike;
use super::walk::Shape;

/// The longest stretch so far. Of those, the fewest mismatches win, and then the earliest.
struct Longest<'a> {
    context: &'a Context<'a>,
    floor: AtomicUsize,
}

type Ranked = Option<(usize, Reverse<usize>, Found)>;

impl Sink for Longest<'_> {
    type Batch = Ranked;

    fn floor(&self) -> usize {
        self.floor.load(Relaxed)
    }

    fn push(&self, best: &mut Ranked, found: Found) -> Result<(), Stop> {
        let mismatches =
            self.context.ruler().mismatches(Forward, found.starts(), found.len).count();
        *best = Some((found.len, Reverse(mismatches), found)).max(*best);
        self.floor.fetch_max(found.len, Relaxed);
        self.context.journal.note_match(found.len, Finder::EXTENSION);
        Ok(())
    }
}

/// The longest repeat with `k` mismatches that starts before `firsts_end`. `exact` is the longest with none.
pub(crate) fn longest_repeat(
    context: &Context<'_>,
    k: usize,
    exact: Option<Found>,
    firsts_end: usize,
) -> Result<Option<Found>, Stop> {
    let (sink, k) = (Longest { context, floor: 1.into() }, k.min(context.letters.len()));
    // Any `k` letters match any others, and the two longest records have the most room for that.
    let records = context.layout.records().iter().filter(|record| !record.is_empty());
    let longest = Vec::from_iter(records.k_smallest_by_key(2, |it| (Reverse(it.len()), it.start)));
    let Some(first) = longest.first() else { return Ok(None) };
    let shifted = (first.len() > 1).then_some([first.start, first.start + 1]);
    let two =
        longest.get(1).map(|second| [first.start.min(second.start), first.start.max(second.start)]);
    let mut known = None;
    for anchors in [shifted, two, exact.map(Found::starts)].into_iter().flatten() {
        sink.push(&mut known, context.ruler().extend(anchors, k))?;
    }
    let pieces = (k + 1).saturating_mul(exact.map_or(0, |exact| exact.len));
    let alike = Alike::new(context, k, Shape::Stretches, &sink).starting_before(firsts_end);
    let bests = alike.descend(first.len().min(pieces.saturating_add(k)))?;
    Ok(bests.into_iter().fold(known, Ord::max).map(|(.., found)| found))
}
