//! Tau-runs, their Lyndon roots, and grouping by root and tail.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lcs_runtime::workers::Workers;
use packed_text::{Layout, Letters};

use crate::lanes::{Lanes, blocks};
use crate::periods::{Sought, for_each_stretch};

/// A periodic stretch that cannot be extended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// Its positions.
    pub span: Range<usize>,
    /// Its smallest period.
    pub period: usize,
    /// Where its *Lyndon root*, the least rotation of the period, first occurs.
    pub first_root: usize,
    /// A number that is equal for exactly the runs with equal Lyndon roots.
    pub root_id: usize,
}

impl Run {
    /// How far the run goes past its last whole root.
    /// Runs with equal roots and equal tails end alike.
    pub fn tail(&self) -> usize {
        (self.span.end - self.first_root) % self.period
    }
}

/// The tau-runs of a text: those of at least `3 * tau - 1` letters with a period of at most
/// `tau / 3`. They are what a tau-synchronising set skips, and there are O(n / tau) of them.
///
/// ```
/// use packed_text::{PackedText, workers::Workers};
///
/// let text = PackedText::from_bytes(&[format!("x{}y", "ba".repeat(10))]);
/// let runs = sync_sets::Runs::find(text.letters(), 6, Workers::Inline);
/// let run = &runs.all()[0];
/// assert_eq!((run.span.clone(), run.period, run.first_root), (1..21, 2, 2));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Runs {
    runs: Vec<Run>,
    min_len: usize,
}

impl Runs {
    /// Finds them in one vectorised scan.
    pub fn find(letters: &Letters, tau: usize, workers: Workers) -> Self {
        Self::find_at_most(letters, tau, workers, usize::MAX)
            .expect("there are fewer runs than letters")
    }

    /// Like [`Runs::find`], holding about `limit` of them at most.
    ///
    /// # Errors
    /// Their number, if it is above the limit.
    pub fn find_at_most(
        letters: &Letters,
        tau: usize,
        workers: Workers,
        limit: usize,
    ) -> Result<Self, usize> {
        let tau = tau.clamp(1, letters.len() + 1);
        let min_len = 3 * tau - 1;
        // A block fits in the cache, yet is long beside the `3 * tau` letters that blocks share.
        let block = tau.max(256) * 16;
        let count = AtomicUsize::new(0);
        let search = |piece| {
            let (mut runs, mut lanes) = (Vec::new(), Lanes::default());
            for starts in blocks(piece, block) {
                find_starting_in(letters, starts, tau, &mut lanes, &mut runs);
            }
            let so_far = count.fetch_add(runs.len(), Relaxed) + runs.len();
            if so_far <= limit { runs } else { Vec::new() }
        };
        // A task of many blocks reuses its buffers.
        let mut runs = workers.map(blocks(0..letters.len(), 64 * block).collect(), search).concat();
        if count.load(Relaxed) > limit {
            return Err(count.into_inner());
        }
        number_roots(letters, &mut runs);
        Ok(Self { runs, min_len })
    }

    /// The runs that remain if nothing may cross the end of a segment of `layout`.
    #[must_use]
    pub fn within_segments(self, layout: &Layout) -> Self {
        let pieces = self.runs.iter().flat_map(|run| {
            layout.segments_in(run.span.clone()).iter().filter_map(move |segment| {
                let span = run.span.start.max(segment.start)..run.span.end.min(segment.end);
                let skipped =
                    span.start.saturating_sub(run.first_root).next_multiple_of(run.period);
                let first_root = run.first_root + skipped;
                (span.len() >= self.min_len).then_some(Run { span, first_root, ..*run })
            })
        });
        Self { runs: pieces.collect(), ..self }
    }

    /// All runs, from left to right.
    pub fn all(&self) -> &[Run] {
        &self.runs
    }

    /// The runs in groups with equal roots, each group from left to right.
    pub fn by_root(&self) -> Vec<Vec<&Run>> {
        self.grouped(|run| (run.root_id, 0))
    }

    /// The runs in groups with equal roots and tails, each group from left to right.
    pub fn by_root_and_tail(&self) -> Vec<Vec<&Run>> {
        self.grouped(|run| (run.root_id, run.tail()))
    }

    fn grouped(&self, key: impl Fn(&Run) -> (usize, usize)) -> Vec<Vec<&Run>> {
        let mut runs: Vec<&Run> = self.runs.iter().collect();
        runs.sort_by_cached_key(|run| key(run));
        runs.chunk_by(|a, b| key(a) == key(b)).map(<[_]>::to_vec).collect()
    }
}

fn find_starting_in(
    letters: &Letters,
    starts: Range<usize>,
    tau: usize,
    lanes: &mut Lanes<u16>,
    runs: &mut Vec<Run>,
) {
    // One letter to the left shows whether a stretch really starts here.
    let block = starts.start.saturating_sub(1)..letters.len().min(starts.end + 3 * tau);
    letters.isa().vectorize(
        #[inline(always)]
        || {
            let sought = Sought { max_period: tau / 3, min_len: 3 * tau - 1 };
            for_each_stretch(letters, block, sought, lanes, |stretch| {
                let (Range { start, end }, period) = (stretch.span, stretch.period);
                if starts.contains(&start) {
                    let end = end + letters.common_prefix(end - period, end, letters.len() - end);
                    let first_root = start + least_rotation(letters, start, period);
                    runs.push(Run { span: start..end, period, first_root, root_id: 0 });
                }
            });
        },
    );
}

/// The offset of the least rotation of the primitive `period` letters at `start`, which the text
/// repeats at least once more.
fn least_rotation(letters: &Letters, start: usize, period: usize) -> usize {
    // Two candidates race. The loser, and the starts within its shared prefix, are out.
    let (mut best, mut rival) = (0, 1);
    while rival < period {
        let equal = letters.common_prefix(start + best, start + rival, period);
        if letters.get(start + best + equal) < letters.get(start + rival + equal) {
            rival += equal + 1;
        } else {
            best = rival.max(best + equal + 1);
            rival = best + 1;
        }
    }
    best
}

/// Hashes propose equal roots, and a comparison confirms them.
fn number_roots(letters: &Letters, runs: &mut [Run]) {
    let mut examples: HashMap<(usize, u64), Vec<(usize, usize)>> = HashMap::new();
    let mut roots = 0;
    for run in runs {
        let (root, period) = (run.first_root, run.period);
        let alike = examples.entry((period, letters.hash(root, period))).or_default();
        let known =
            alike.iter().find(|&&(other, _)| letters.common_prefix(root, other, period) == period);
        run.root_id = known.map_or(roots, |&(_, id)| id);
        if known.is_none() {
            alike.push((root, roots));
            roots += 1;
        }
    }
}
