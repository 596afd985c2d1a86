//! Counting in an array with a place for every possible fragment, when there are few enough.
//!
//! A string's fragments are first marked in a bitmap, which is far smaller than the counts and takes
//! all the random accesses. The counts are then raised in order.

use anchor_join::text::Stop;
use packed_text::memory;
use packed_text::progress::Cancelled;

use super::{mask, starts_in};
use crate::problem::Problem;
use crate::round::Finder;

/// The number of possible fragments of `len` letters, if counting them all pays and fits.
pub(super) fn size(problem: &Problem<'_>, len: usize) -> Option<usize> {
    let size = 1usize.checked_shl(len as u32 * problem.letters.width())?.max(64);
    let bytes = size.checked_mul(size_of::<u32>() * problem.workers.count())?;
    // Each string sweeps the bitmap, which must not take longer than marking it did.
    let is_quick = size / 64 <= problem.len() / problem.strings();
    let fits =
        bytes <= (problem.len() + problem.tuning.free_members).min(problem.memory.alone() / 2);
    (is_quick && fits).then_some(size)
}

/// One thread's strings.
struct Tally {
    marks: Vec<u64>,
    counts: Vec<u32>,
    strings: usize,
    highest_count: u32,
}

/// Offers the fragments of `len` letters that a quorum has, and returns them.
pub(super) fn count(problem: &Problem<'_>, len: usize, size: usize) -> Result<Vec<u64>, Stop> {
    problem.meter.start(problem.strings())?;
    problem.journal.count_solved(Finder::Census, size);
    let blank = || Tally {
        marks: memory::large_zeroed(size / 64),
        counts: memory::large_zeroed(size),
        strings: 0,
        highest_count: 0,
    };
    // An error without a cause says that every fragment has missed too many strings.
    let tallies = problem.workers.try_fold(problem.strings(), blank, |tally, string| {
        tally.add(problem, string, len);
        problem.meter.advance(1).map_err(Some)?;
        let misses = tally.strings - tally.highest_count as usize;
        if misses + problem.quorum > problem.strings() { Err(None) } else { Ok(()) }
    });
    let tallies = match tallies {
        Ok(tallies) => tallies,
        Err(None) => return Ok(Vec::new()),
        Err(Some(Cancelled)) => return Err(Stop::Cancelled),
    };
    let strings_with =
        |fragment: usize| tallies.iter().map(|tally| tally.counts[fragment]).sum::<u32>();
    let common = (0..size).filter(|&fragment| strings_with(fragment) as usize >= problem.quorum);
    let common = Vec::from_iter(common.map(|fragment| fragment as u64));
    offer(problem, len, size, &common);
    Ok(common)
}

impl Tally {
    fn add(&mut self, problem: &Problem<'_>, string: usize, len: usize) {
        let mask = mask(problem, len);
        for starts in starts_in(problem, string, len) {
            for fragment in starts.map(|start| problem.letters.word_at(start) & mask) {
                self.marks[fragment as usize / 64] |= 1 << (fragment % 64);
            }
        }
        for (marks, counts) in self.marks.iter_mut().zip(self.counts.as_chunks_mut::<64>().0) {
            let mut marks = std::mem::take(marks);
            while marks != 0 {
                let count = &mut counts[marks.trailing_zeros() as usize];
                *count += 1;
                self.highest_count = self.highest_count.max(*count);
                marks &= marks - 1;
            }
        }
        self.strings += 1;
    }
}

/// Offers the first occurrence of each of the `common` fragments.
fn offer(problem: &Problem<'_>, len: usize, size: usize, common: &[u64]) {
    let mut missing = vec![0u64; size / 64];
    common.iter().for_each(|&fragment| missing[fragment as usize / 64] |= 1 << (fragment % 64));
    let mask = mask(problem, len);
    let is_first = |&start: &usize| {
        let fragment = problem.letters.word_at(start) & mask;
        let (word, bit) = (&mut missing[fragment as usize / 64], 1 << (fragment % 64));
        let is_first = *word & bit != 0;
        if is_first {
            *word ^= bit;
        }
        is_first
    };
    let starts =
        (0..problem.strings()).flat_map(|string| starts_in(problem, string, len)).flatten();
    for start in starts.filter(is_first).take(common.len()) {
        problem.longest.offer(start, len, Finder::Census);
    }
}
