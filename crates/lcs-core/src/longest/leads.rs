//! Longer matches near those that a sparse round has come across.
//!
//! Two versions of one thing go on side by side past each changed letter. So a match leads to many more,
//! at the cost of comparing their letters. The longest raises the floor, which makes the next round sparser.
//!
//! ```text
//!   first    ..====x==========x===[ lead ]x==x================x=?=??==?..
//!   second   ..====x==========x===[ lead ]x==x================x?==?=???..
//!                                             '---- longer ---'   an insertion: the trail ends
//! ```

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};

use lcs_engine::{Finder, Member};
use packed_text::Direction::{self, Backward, Forward};

use super::ties::Ties;

pub(crate) const TRAIL: Finder = Finder("following a match");

/// So many of the longest leads are followed.
const FOLLOWED: usize = 8;
/// A trail ends after so many mismatches in a row with no rare match between them.
const PATIENCE: usize = 12;
/// A trail passes one mismatch for so many letters of the text. All of them then take less than a first round.
const LETTERS_PER_MISMATCH: usize = 16 << 10;

/// The longest matches of a round so far, each with its length and an anchor in either place.
#[derive(Default)]
pub(super) struct Leads(Mutex<Vec<(usize, [Member; 2])>>);

impl Leads {
    pub(super) fn add(&self, ties: &Ties<'_>, len: usize, anchors: [Member; 2]) {
        if !is_promising(ties, len) {
            return;
        }
        let mut leads = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        leads.push((len, anchors));
        // With the places to break ties, the choice does not depend on the threads.
        leads.sort_by_key(|&(len, [a, b])| (Reverse(len), a.position, b.position));
        leads.truncate(FOLLOWED);
    }

    pub(super) fn follow(self, ties: &Ties<'_>) {
        let mut leads = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        leads.retain(|&(len, _)| is_promising(ties, len));
        for (_, anchors) in leads {
            follow(ties, anchors, Forward);
            follow(ties, anchors, Backward);
        }
    }
}

/// Most matches are not, and so take no lock.
fn is_promising(ties: &Ties<'_>, len: usize) -> bool {
    len >= ties.len() / 4
}

fn follow(ties: &Ties<'_>, [a, b]: [Member; 2], direction: Direction) {
    let (letters, rare) = (ties.context.letters, ties.context.costs().chance.rare_key());
    let room = match direction {
        Forward => a.right.min(b.right),
        Backward => a.left.min(b.left),
    };
    // A longer match than this makes the next round as cheap as the first.
    let room = room.min(letters.len() / 64 + ties.context.tuning.free_anchors);
    let (mut passed, mut misses) = (0, 0);
    for _ in 0..PATIENCE + letters.len() / LETTERS_PER_MISMATCH {
        if passed >= room || misses == PATIENCE {
            return;
        }
        let [first, second] = [a, b].map(|anchor| match direction {
            Forward => anchor.position + passed,
            Backward => anchor.position - passed,
        });
        let len = letters.common(direction, first, second, room - passed);
        ties.offer(if direction == Forward { first } else { first - len }, len, TRAIL);
        (passed, misses) = (passed + len + 1, if len < rare { misses + 1 } else { 0 });
    }
}
