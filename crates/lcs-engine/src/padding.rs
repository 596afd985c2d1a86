//! How much of the text is indentation, rulers and the like, from a sample.
//!
//! Within a run, every position is the minimizer of some window, and all of them share a key. So a
//! scan gets dear once its windows fit into the text's runs.

use packed_text::Direction::Forward;
use packed_text::Letters;
use sync_sets::Minimizers;

/// The text is compared with itself this far on, which shows periods of 1, 2, 3, 4 and 6.
const SHIFT: usize = 12;
/// One place is sampled for this many letters, up to the second figure.
const LETTERS_PER_PLACE: usize = 100_000;
const MAX_PLACES: usize = 2048;
/// Storing an anchor in a run, splitting its huge group and solving what remains, in nanoseconds.
const ANCHOR_COST: f64 = 50.0;

#[derive(Debug)]
pub(crate) struct Padding {
    /// How far a run goes on from each sampled place. Those that hold even the widest window are
    /// left out, since they are the same to all scans.
    reaches: Vec<usize>,
    letters_per_place: f64,
}

impl Padding {
    pub(crate) fn of(letters: &Letters) -> Self {
        let step = LETTERS_PER_PLACE.max(letters.len() / MAX_PLACES);
        let places = (step..letters.len().saturating_sub(step)).step_by(step);
        let reach = |at| SHIFT + letters.common(Forward, at, at + SHIFT, Minimizers::MAX_WINDOW);
        let reaches =
            places.map(reach).filter(|reach| (2 * SHIFT..Minimizers::MAX_WINDOW).contains(reach));
        Self { reaches: reaches.collect(), letters_per_place: step as f64 }
    }

    /// What it adds to a scan with `minimizers`.
    pub(crate) fn cost(&self, minimizers: Minimizers) -> f64 {
        let flooded = self.reaches.iter().filter(|&&reach| reach >= minimizers.flooding_run());
        // A single place may be luck.
        flooded.count().saturating_sub(1) as f64 * self.letters_per_place * ANCHOR_COST
    }
}
