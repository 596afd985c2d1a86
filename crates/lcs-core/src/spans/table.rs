//! One start for each distinct window, by its hash. Any thread may add to it.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lcs_runtime::memory;
use packed_text::hash::scramble;

/// Open addressing. An entry is the top of a hash above a start plus one; an empty one is zero.
pub(super) struct Table {
    slots: Vec<AtomicU64>,
    start_mask: u64,
}

/// What a window makes of one in the table whose hash is like its own.
pub(super) enum Verdict {
    Different,
    /// They are equal, and that one stays.
    Keep,
    /// They are equal, and this one takes its place.
    Replace,
}

impl Table {
    /// It must never get as many windows as it has `slots`.
    pub(super) fn new(slots: usize, positions: usize) -> Self {
        let start_mask = (positions as u64 + 1).next_power_of_two() - 1;
        Self { slots: memory::large_zeroed(slots), start_mask }
    }

    pub(super) fn clear(&mut self) {
        self.slots.iter_mut().for_each(|slot| *slot.get_mut() = 0);
    }

    #[inline]
    pub(super) fn prefetch(&self, hash: u64) {
        memory::prefetch(&self.slots, self.home(hash));
    }

    /// Shows the window at `start` to those that may equal it, until one does. If none does and it
    /// `may_enter`, it is added; then the result is true.
    #[inline]
    pub(super) fn visit(
        &self,
        (start, hash): (usize, u64),
        may_enter: bool,
        mut judge: impl FnMut(usize) -> Verdict,
    ) -> bool {
        let (own, mut index) = (hash & !self.start_mask | (start as u64 + 1), self.home(hash));
        loop {
            let (slot, entry) = (&self.slots[index], self.slots[index].load(Relaxed));
            let verdict = match entry {
                0 if may_enter => Verdict::Replace,
                0 => Verdict::Keep,
                _ if (entry ^ own) & !self.start_mask != 0 => Verdict::Different,
                _ => judge((entry & self.start_mask) as usize - 1),
            };
            match verdict {
                Verdict::Different => {
                    index = if index + 1 == self.slots.len() { 0 } else { index + 1 }
                }
                Verdict::Keep => return false,
                Verdict::Replace if slot.compare_exchange(entry, own, Relaxed, Relaxed).is_ok() => {
                    return entry == 0;
                }
                // Another thread was quicker, so the slot gets a second look.
                Verdict::Replace => {}
            }
        }
    }

    /// The top of a hash chooses its pass and is in its entry, so other bits choose its slot.
    #[inline]
    fn home(&self, hash: u64) -> usize {
        ((u128::from(scramble(hash ^ hash >> 32)) * self.slots.len() as u128) >> 64) as usize
    }
}
