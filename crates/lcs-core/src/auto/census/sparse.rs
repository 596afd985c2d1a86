//! Counting in a hash table, for fragments of which few occur, or few can still be common.

use anchor_join::text::Stop;
use packed_text::hash::{Sieve, scramble};
use packed_text::memory;

use super::{mask, starts_in};
use crate::problem::Problem;
use crate::round::Finder;

/// Each thread reads all of the text, and counts its own share of the fragments. Beyond this many
/// threads, the reading would dominate.
const MAX_SHARES: usize = 4;
/// With more distinct fragments than one in this many letters, groups are small and a join is cheaper.
const LETTERS_PER_FRAGMENT: usize = 8;
/// Fragments are gathered in batches, so that their slots can be prefetched.
const BATCH: usize = 256;

/// The common fragments of one length, as a filter that may let others through.
pub(super) struct Common {
    sieve: Sieve,
    mask: u64,
}

impl Common {
    pub(super) fn of(fragments: &[u64], mask: u64) -> Self {
        Self { sieve: Sieve::of(fragments.iter().map(|&fragment| scramble(fragment))), mask }
    }

    #[inline]
    fn may_start(&self, fragment: u64) -> bool {
        self.sieve.may_hold(scramble(fragment & self.mask))
    }
}

/// Offers the fragments of `len` letters that a quorum has, and returns them.
pub(super) fn count(
    problem: &Problem<'_>,
    len: usize,
    shorter: Option<&Common>,
) -> Result<Vec<u64>, Stop> {
    let shares = problem.workers.count().min(MAX_SHARES);
    problem.meter.start(shares * problem.strings())?;
    // While it grows, a table holds three slots for each that it may fill.
    let max_len = (problem.len() / LETTERS_PER_FRAGMENT + problem.tuning.free_members)
        .min(problem.memory.alone() / (3 * size_of::<Slot>()));
    let counted = problem.workers.map((0..shares).collect(), |share| {
        let mut table = Table::new(max_len / shares);
        let (mask, mut batch) = (mask(problem, len), [(0, 0); BATCH + 1]);
        let mut common = Vec::new();
        for string in 0..problem.strings() {
            problem.meter.advance(1)?;
            // A fragment that misses more strings than this cannot reach the quorum.
            let needed = (problem.quorum + string).saturating_sub(problem.strings());
            if table.highest_count < needed {
                break;
            }
            for mut starts in starts_in(problem, string, len) {
                while !starts.is_empty() {
                    let mut kept = 0;
                    for start in starts.by_ref().take(BATCH) {
                        let fragment = problem.letters.word_at(start) & mask;
                        let is_ours =
                            ((scramble(fragment) >> 20 & 0xFFFF) as usize * shares) >> 16 == share;
                        batch[kept] = (fragment, start);
                        kept += usize::from(
                            is_ours & shorter.is_none_or(|common| common.may_start(fragment)),
                        );
                    }
                    batch[..kept].iter().for_each(|&(fragment, _)| table.prefetch(fragment));
                    for &(fragment, start) in &batch[..kept] {
                        if table.count(fragment, string, needed == 0)? == problem.quorum {
                            problem.longest.offer(start, len, Finder::Census);
                            common.push(fragment);
                        }
                    }
                }
            }
        }
        problem.journal.count_solved(Finder::Census, table.len);
        Ok(common)
    });
    Ok(counted.into_iter().collect::<Result<Vec<_>, Stop>>()?.concat())
}

/// A fragment, and two halves: the strings that have it, and one more than the last of them.
type Slot = [u64; 2];

/// Open addressing, at most half full.
struct Table {
    slots: Vec<Slot>,
    len: usize,
    max_len: usize,
    highest_count: usize,
}

impl Table {
    fn new(max_len: usize) -> Self {
        Self { slots: vec![[0; 2]; 16], len: 0, max_len, highest_count: 0 }
    }

    #[inline]
    fn home(&self, fragment: u64) -> usize {
        (scramble(fragment) >> (64 - self.slots.len().ilog2())) as usize
    }

    #[inline]
    fn prefetch(&self, fragment: u64) {
        memory::prefetch(&self.slots, self.home(fragment));
    }

    #[inline]
    fn slot(&mut self, fragment: u64) -> &mut Slot {
        let mut index = self.home(fragment);
        while self.slots[index][0] != fragment && self.slots[index][1] != 0 {
            index = (index + 1) & (self.slots.len() - 1);
        }
        &mut self.slots[index]
    }

    /// Notes that `string` has `fragment`. Returns the fragment's new count, or 0 if it has not risen.
    #[inline]
    fn count(&mut self, fragment: u64, string: usize, may_be_new: bool) -> Result<usize, Stop> {
        let (slot, stamp) = (self.slot(fragment), string as u64 + 1);
        if slot[1] as u32 == stamp as u32 || slot[1] == 0 && !may_be_new {
            return Ok(0);
        }
        let count = (slot[1] >> 32) + 1;
        *slot = [fragment, count << 32 | stamp];
        self.highest_count = self.highest_count.max(count as usize);
        self.len += usize::from(count == 1);
        if 2 * self.len > self.slots.len() {
            self.grow()?;
        }
        Ok(count as usize)
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Stop> {
        if 2 * self.len > self.max_len {
            return Err(Stop::OverBudget);
        }
        let larger = memory::large_zeroed(2 * self.slots.len());
        for slot in
            std::mem::replace(&mut self.slots, larger).into_iter().filter(|slot| slot[1] != 0)
        {
            *self.slot(slot[0]) = slot;
        }
        Ok(())
    }
}
