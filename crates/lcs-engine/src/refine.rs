//! Splitting a large group by more letters than its key has.
//!
//! A match of `wanted` letters is found through its first anchor, which lies less than a window into
//! it. Pick a distance `left`. Either the anchor lies that far in or further, and then the `left`
//! letters before it are part of the match; or it does not, and then so many more follow it.
//!
//! ```text
//!              |<---------------- wanted ---------------->|
//!   far in:    |.....[== left ==][key]....................|   equal before the key
//!   near:      |..[key][==== wanted + 1 - left - key ===].|   equal after the key
//! ```
//!
//! So the group is hashed once by each of these two contexts, and the copies of the match are in
//! one class at least once. If `left` is the whole window, only the second case can occur.

use lcs_runtime::memory::LOOKAHEAD;
use packed_text::PackedText;

use crate::sampling::Sampling;
use crate::stop::Stop;

/// Contexts are hashed up to this many words. What agrees that far is rarely told apart by more.
const MAX_CONTEXT_WORDS: usize = 32;

/// One thread's buffers for splitting groups.
#[derive(Debug, Default)]
pub struct Refiner {
    contexts: Vec<(u64, usize)>,
    class: Vec<usize>,
}

impl Refiner {
    /// Calls `each` with classes of `group`, in which positions keep their order. The first anchors
    /// of equal fragments of `wanted` letters, at least the sampling's threshold, share a class.
    /// An anchor is in at most two, and classes of one anchor are left out.
    ///
    /// # Errors
    /// The first of `each`.
    pub fn split(
        &mut self,
        text: &PackedText,
        sampling: &Sampling,
        wanted: usize,
        group: &[usize],
        mut each: impl FnMut(&[usize]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (letters, key_len) = (text.letters(), sampling.key_len);
        let max = MAX_CONTEXT_WORDS * letters.per_word();
        let left = sampling.window().min((wanted - key_len) / 2 + 1);
        let sides = [(0, wanted + 1 - left), (left, key_len)];
        for &(before, after) in &sides[..if left < sampling.window() { 2 } else { 1 }] {
            // The key is equal already, so the hash is spent on what lies beyond it.
            let len = max.min(before + after - key_len);
            self.contexts.clear();
            let start = |position: usize| {
                if before > 0 { position.saturating_sub(len) } else { position + key_len }
            };
            let mut coming =
                group.iter().map(|&position| letters.prefetch_all(start(position), len));
            coming.by_ref().take(LOOKAHEAD / 2).for_each(drop);
            for &position in group {
                coming.next();
                let segment = text.layout().segment_at(position);
                if segment.is_some_and(|segment| {
                    segment.start + before <= position && position + after <= segment.end
                }) {
                    self.contexts.push((letters.hash(start(position), len), position));
                }
            }
            self.contexts.sort_unstable();
            for equal in self.contexts.chunk_by(|a, b| a.0 == b.0).filter(|equal| equal.len() > 1) {
                self.class.clear();
                self.class.extend(equal.iter().map(|&(_, position)| position));
                each(&self.class)?;
            }
        }
        Ok(())
    }
}
