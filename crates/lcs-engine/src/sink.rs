//! Where matches go.
//!
//! How matches are found and what becomes of them are two matters. The longest matches, a list, and the marks
//! of spans are each a sink, so a method that hands on matches serves all those selections.

use packed_text::Direction::{Backward, Forward};

use crate::context::Context;
use crate::found::Found;
use crate::members::Member;
use crate::stop::Stop;

/// Takes matches from all threads, in any order and perhaps more than once.
pub trait Sink: Sync {
    /// What a thread gathers before it needs a lock.
    type Batch: Default + Send;

    /// No shorter match is of use. It may rise.
    fn floor(&self) -> usize;

    /// Whether matches through these two places are of use. If `work` is not 0, so many pairs of anchors of their
    /// strings are about to be tried.
    #[inline]
    fn wants(&self, _places: [usize; 2], _work: usize) -> bool {
        true
    }

    /// Takes a match, which had the floor's length a moment ago.
    ///
    /// # Errors
    /// If the search must end.
    fn push(&self, batch: &mut Self::Batch, found: Found) -> Result<(), Stop>;
}

impl Context<'_> {
    /// Hands `sink` what `first` and all `others` have in common around their anchors, as a match with the first
    /// of those. If they agree for `window` letters to the left, that is left to an earlier anchor.
    ///
    /// # Errors
    /// That of `sink`.
    #[inline]
    pub fn extend<S: Sink>(
        &self,
        first: Member,
        others: &[Member],
        window: usize,
        sink: &S,
        batch: &mut S::Batch,
    ) -> Result<(), Stop> {
        let left = others.iter().fold(first.left.min(window), |left, other| {
            self.extender.common(Backward, first.position, other.position, left.min(other.left))
        });
        if left >= window {
            return Ok(());
        }
        let right = others.iter().fold(first.right, |right, other| {
            self.extender.common(Forward, first.position, other.position, right.min(other.right))
        });
        // Anchors whose keys merely collide are not inside a match.
        if right == 0 || left + right < sink.floor() {
            return Ok(());
        }
        sink.push(batch, Found::new([first, others[0]].map(|at| at.position - left), left + right))
    }
}
