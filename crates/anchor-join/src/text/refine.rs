//! Splitting a large group by more letters than its key has.

use packed_text::PackedText;

use super::Sampling;

/// The text of this many anchors is on its way from memory while one is hashed.
const LOOKAHEAD: usize = 16;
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
    pub fn split(
        &mut self,
        text: &PackedText,
        sampling: &Sampling,
        wanted: usize,
        group: &[usize],
        mut each: impl FnMut(&[usize]),
    ) {
        let (letters, key_len) = (text.letters(), sampling.key_len);
        let max = MAX_CONTEXT_WORDS * letters.per_word();
        // A fragment has `left` letters before its first anchor, or else the rest from it on.
        let left = sampling.reach().min((wanted - key_len) / 2 + 1);
        let sides = [(0, wanted + 1 - left), (left, key_len)];
        for &(before, after) in &sides[..if left < sampling.reach() { 2 } else { 1 }] {
            // The key is equal already, so the hash is spent on what lies beyond it.
            let len = max.min(before + after - key_len);
            self.contexts.clear();
            for (index, &position) in group.iter().enumerate() {
                letters.prefetch(group.get(index + LOOKAHEAD).copied().unwrap_or(0));
                let segment = text.layout().segment_at(position);
                if segment.is_some_and(|segment| {
                    segment.start + before <= position && position + after <= segment.end
                }) {
                    let start = if before > 0 { position - len } else { position + key_len };
                    self.contexts.push((letters.hash(start, len), position));
                }
            }
            self.contexts.sort_unstable();
            for equal in self.contexts.chunk_by(|a, b| a.0 == b.0).filter(|equal| equal.len() > 1) {
                self.class.clear();
                self.class.extend(equal.iter().map(|&(_, position)| position));
                each(&self.class);
            }
        }
    }
}
