//! Counting in an array with a place for every possible fragment, when there are few enough.
//!
//! A string's fragments are first marked in a bitmap, which is far smaller than the counts and takes
//! all the random accesses. The counts are then raised in order.
//!
//! On many random strings of bases, a hash table takes nearly twice as long.

use lcs_engine::Stop;
use lcs_runtime::memory;
use packed_text::ones;

use super::fragments::{COUNTING, Fragments};
use crate::longest::ties::Ties;

/// The number of possible fragments, if counting them all pays and fits.
pub(super) fn size(Fragments { context, len }: Fragments<'_>) -> Option<usize> {
    let size = 1usize.checked_shl(len as u32 * context.letters.width())?.max(64);
    let bytes = size.checked_mul(size_of::<u32>() * context.workers.count())?;
    // Each string sweeps the bitmap, which must not take longer than marking it did.
    let is_quick = size / 64 <= context.letters.len() / context.layout.string_count();
    let fits = bytes
        <= (context.letters.len() + context.tuning.free_anchors).min(context.memory.alone() / 2);
    (is_quick && fits).then_some(size)
}

/// One thread's strings.
struct Tally {
    marks: Vec<u64>,
    counts: Vec<u32>,
    strings: usize,
    highest_count: u32,
}

/// Offers the fragments that a quorum has, and returns them.
pub(super) fn count(
    ties: &Ties<'_>,
    fragments: Fragments<'_>,
    size: usize,
) -> Result<Vec<u64>, Stop> {
    let context = ties.context;
    let (strings, quorum) = (context.layout.string_count(), context.scope.parties());
    context.meter.start(strings)?;
    context.journal.count_solved(COUNTING, size);
    let blank = || Tally {
        marks: memory::large_zeroed(size / 64),
        counts: memory::large_zeroed(size),
        strings: 0,
        highest_count: 0,
    };
    // An error without a cause says that every fragment has missed too many strings.
    let tallies = context.workers.try_fold(strings, blank, |tally, string| {
        tally.add(fragments, string);
        context.meter.advance(1).map_err(Some)?;
        let misses = tally.strings - tally.highest_count as usize;
        if misses + quorum > strings { Err(None) } else { Ok(()) }
    });
    let tallies = match tallies {
        Ok(tallies) => tallies,
        Err(None) => return Ok(Vec::new()),
        Err(Some(stop)) => return Err(stop),
    };
    let strings_with =
        |fragment: usize| tallies.iter().map(|tally| tally.counts[fragment]).sum::<u32>();
    let common = (0..size).filter(|&fragment| strings_with(fragment) as usize >= quorum);
    let common = Vec::from_iter(common.map(|fragment| fragment as u64));
    offer(ties, fragments, size, &common);
    Ok(common)
}

impl Tally {
    fn add(&mut self, fragments: Fragments<'_>, string: usize) {
        let (context, mask) = (fragments.context, fragments.mask());
        for starts in fragments.starts_in(string) {
            for fragment in starts.map(|start| context.letters.word_at(start) & mask) {
                self.marks[fragment as usize / 64] |= 1 << (fragment % 64);
            }
        }
        for (marks, counts) in self.marks.iter_mut().zip(self.counts.as_chunks_mut::<64>().0) {
            for bit in ones(std::mem::take(marks)) {
                let count = &mut counts[bit];
                *count += 1;
                self.highest_count = self.highest_count.max(*count);
            }
        }
        self.strings += 1;
    }
}

/// Offers the first occurrence of each of the `common` fragments.
fn offer(ties: &Ties<'_>, fragments: Fragments<'_>, size: usize, common: &[u64]) {
    let mut missing = vec![0u64; size / 64];
    common.iter().for_each(|&fragment| missing[fragment as usize / 64] |= 1 << (fragment % 64));
    let (context, mask) = (ties.context, fragments.mask());
    let is_first = |&start: &usize| {
        let fragment = context.letters.word_at(start) & mask;
        let (word, bit) = (&mut missing[fragment as usize / 64], 1 << (fragment % 64));
        let is_first = *word & bit != 0;
        if is_first {
            *word ^= bit;
        }
        is_first
    };
    let starts =
        (0..context.layout.string_count()).flat_map(|string| fragments.starts_in(string)).flatten();
    for start in starts.filter(is_first).take(common.len()) {
        ties.offer(start, fragments.len, COUNTING);
    }
}
