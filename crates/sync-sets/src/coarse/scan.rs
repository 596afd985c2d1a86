//! The choice between the two scans.

use std::ops::Range;

use packed_text::Letters;

#[cfg(target_arch = "x86_64")]
use super::avx2;
use super::ranking::Ranking;
use super::rows;

/// The buffers of a coarse scan. Each is made when it is first needed.
#[derive(Debug, Default)]
pub(crate) struct Scan {
    rows: Option<rows::Scan>,
    #[cfg(target_arch = "x86_64")]
    avx2: Option<avx2::Scan>,
}

impl Scan {
    /// Appends some of `positions`, among them the minimizer of every `window` of them.
    pub(crate) fn sample(
        &mut self,
        letters: &Letters,
        ranking: Ranking,
        window: usize,
        positions: Range<usize>,
        out: &mut Vec<usize>,
    ) {
        #[cfg(target_arch = "x86_64")]
        if let Some(task) = avx2::Task::of(letters, ranking, window, &positions) {
            return self.avx2.get_or_insert_default().sample(task, out);
        }
        self.rows.get_or_insert_default().sample(letters, ranking, window, positions, out);
    }
}
