//! Matches with mismatches, for any scope and any sink.
//!
//! Along one diagonal, a *stretch* has K mismatches and reaches up to the next one on each side. Windows of L letters
//! are *alike* if they lie in a stretch, and a *chain* is a longest series of those.
//!
//! ```text
//!   K = 1      ....x......x.....x..x.x....       The exact parts between mismatches are *pieces*.
//!   stretches  ===========
//!                   ============
//!   L = 7      -----------------                 one chain: the two share L - 1 letters
//! ```
//!
//! A stretch of L letters has a piece of L / (K + 1). So a round of the `goal` joins anchors for such pieces, `pairs`
//! them up, and takes a `walk` from each pair that may be part of a long stretch. If pieces are too short to
//! tell anything, it walks all `diagonals`.

mod diagonals;
mod goal;
mod pairs;
mod repeat;
mod walk;

pub(crate) use self::goal::Alike;
pub(crate) use self::repeat::longest_repeat;
pub(crate) use self::walk::Shape;
#[cfg(test)]
pub(crate) use self::{diagonals::DIAGONALS, pairs::SORTED};
