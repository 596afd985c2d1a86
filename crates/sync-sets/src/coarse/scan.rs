//! The choice between the scans.

use std::ops::Range;

use packed_text::Letters;

use super::ranking::Ranking;
use super::rows;
#[cfg(target_arch = "x86_64")]
use super::{avx2, steps};

/// The buffers of a coarse scan. Each is made when it is first needed.
#[derive(Debug, Default)]
pub(crate) struct CoarseScan {
    rows: Option<rows::RowScan>,
    #[cfg(target_arch = "x86_64")]
    avx2: Option<avx2::Avx2Scan>,
    #[cfg(target_arch = "x86_64")]
    listed: Option<Box<steps::Listed>>,
}

impl CoarseScan {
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
        if let Some(task) = steps::Task::of(letters, ranking, window, &positions) {
            let listed = self.listed.get_or_insert_with(|| Box::new([0; _]));
            return self.avx2.get_or_insert_default().sample(&task, listed, out);
        }
        self.rows.get_or_insert_default().sample(letters, ranking, window, positions, out);
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use lcs_runtime::{Isa, Level};
    use packed_text::Letters;
    use proptest::sample::select;
    use testkit::{check, random_string, string};

    use super::steps::{BLOCKS, OVERREAD};
    use super::{CoarseScan, Ranking, rows};
    use crate::coarse::BLOCK;

    #[test]
    fn every_scan_keeps_the_positions_that_the_rows_keep() {
        Isa::available().filter(|isa| isa.level() >= Level::Avx2).for_each(compare_with_rows);
    }

    fn compare_with_rows(isa: Isa) {
        let shape = (select(&[2, 8][..]), 1..=8usize, 0..40usize, 1..32usize);
        let input = (string(600), shape, 0..600usize, 0..3usize, 0..600usize);
        check(600, input, |(string, (width, more, reach, run), start, steps, gap)| {
            // The string lies across the border of a step, or at either end of the range.
            let symbols: &[u8] = if gap % 2 == 0 { &[0, 1, 2, 3] } else { &[7, 32, 101, 200, 255] };
            let filler =
                random_string(gap as u64, symbols, (BLOCK * BLOCKS * steps).max(gap) - gap);
            let text = [&string[..], &filler, &string].concat();
            let room = vec![1; OVERREAD * 8 / width + 4];
            let letters = Letters::from_codes(width as u32, [&text[..], &room].concat());
            let (letters, lane, window) = (letters.with_isa(isa), 16 / width, BLOCK * run + 7);
            let gram = lane + more.min(lane);
            let (ranking, positions) =
                (Ranking::new(&letters, gram, reach.max(gram)), start..text.len());
            if positions.len() >= window {
                let (mut ours, mut theirs) = (vec![7], vec![7]);
                let mut scan = CoarseScan::default();
                scan.sample(&letters, ranking, window, positions.clone(), &mut ours);
                assert!(scan.rows.is_none(), "the kernels apply");
                rows::RowScan::default().sample(&letters, ranking, window, positions, &mut theirs);
                assert_eq!(ours, theirs);
            }
        });
    }
}
