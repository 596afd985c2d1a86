//! The entry points: for any two families of pairs, and for the anchors of a search.

use std::collections::BTreeSet;

use lce_index::{Extender, Fragment};
use lcs_engine::Ruler;
use lcs_engine::{Finder, Found, Meter, Stop, Tuning};
use lcs_runtime::workers::Workers;
use packed_text::{Alphabet, Direction, Layout, Letters, PackedText};

use super::best::Best;
use super::bicomplete::{self, Sizes, Work};
use super::cost::entries;
use super::modified::Sources;
use super::pair::{BestPair, StringPair};
use crate::problem::Problem;

/// Sets keep their lengths in 32 bits.
const MAX_LEN: u32 = i32::MAX as u32;
/// A set is finished pair by pair up to this many times [`Tuning::direct_pairs`], since one word
/// dismisses nearly all of its pairs.
const DIRECT_FACTOR: usize = 256;

const MODIFIED: Finder = Finder("modified strings");
const SOLVERS: [Finder; 2] = [Finder::GENERAL, Finder::WAVELET];

/// Chooses a pair from each family so that the common prefix of their first strings, with
/// `mismatches[0]` allowed, plus that of their second strings, with `mismatches[1]`, is the longest.
/// `None` if a family is empty. A hole matches nothing but itself.
///
/// For N pairs and k mismatches in all, this takes O(N log^(k+1) N) expected extensions and O(N) space,
/// where the constants grow exponentially with k. If all pairs are fewer, it measures those.
/// A text with holes is copied first.
///
/// ```
/// use klcs::{Fragment, StringPair};
///
/// let text = packed_text::PackedText::from_bytes(&["greyhound", "grayhoard"]);
/// let cut_at = |position| StringPair { first: Fragment { position, len: 4 }, second: Fragment { position, len: 5 } };
/// let best = klcs::max_pair_lcp(&text, [&[cut_at(4)], &[cut_at(13)]], [1, 0]).unwrap();
/// assert_eq!(best.value, 6); // "grey" with a mismatch, and "ho"
/// ```
///
/// # Panics
/// If a fragment is not in the text.
pub fn max_pair_lcp(
    text: &PackedText,
    families: [&[StringPair]; 2],
    mismatches: [usize; 2],
) -> Option<BestPair> {
    let filled = (!text.layout().holes().is_empty()).then(|| with_holes_filled(text));
    let text = filled.as_ref().unwrap_or(text);
    let ([u, v], k) = (families.map(<[_]>::len), mismatches[0].saturating_add(mismatches[1]));
    let has_few_pairs = (u * v) as f64 <= entries(u + v, k, usize::MAX);
    let instance = Instance {
        ruler: &Ruler { text, extender: &Extender::new(text.letters()) },
        pairs: &families.concat(),
        second_family: families[0].len(),
        sizes: sizes(&Tuning::default()),
        max_len: if has_few_pairs { 0 } else { MAX_LEN },
    };
    instance.solve(mismatches, 0, &Meter::default()).expect("nothing can cancel").0
}

/// The text with a letter of its own at each position of a hole.
fn with_holes_filled(text: &PackedText) -> PackedText {
    let mut codes = Vec::from_iter((0..text.len()).map(|position| text.letters().get(position)));
    let used = BTreeSet::from_iter(codes.iter().copied());
    let unused = (0..).filter(|code| !used.contains(code));
    for (position, code) in text.layout().holes().iter().cloned().flatten().zip(unused) {
        codes[position] = code;
    }
    let layout = Layout::of_records(text.layout().records().to_vec());
    PackedText::new(Alphabet::identity(32), Letters::from_codes(32, codes), layout)
}

fn sizes(tuning: &Tuning) -> Sizes {
    Sizes { direct_pairs: DIRECT_FACTOR * tuning.direct_pairs, batch: tuning.task_anchors }
}

/// Two families, one after the other. A hole matches nothing.
pub(super) struct Instance<'a> {
    pub(super) ruler: &'a Ruler<'a>,
    pub(super) pairs: &'a [StringPair],
    pub(super) second_family: usize,
    pub(super) sizes: Sizes,
    pub(super) max_len: u32,
}

impl Instance<'_> {
    /// The best pair, if it has the `wanted` value.
    pub(super) fn solve(
        &self,
        mismatches: [usize; 2],
        wanted: usize,
        meter: &Meter,
    ) -> Result<(Option<BestPair>, Work), Stop> {
        let Self { ruler, pairs, max_len, .. } = *self;
        let count = u32::try_from(pairs.len()).or(Err(Stop::Crowded))?;
        let longest =
            pairs.iter().map(|pair| pair.first.len.max(pair.second.len)).max().unwrap_or(0);
        let second_family = self.second_family as u32;
        let sources = |direction, mismatches: usize| Sources {
            ruler,
            direction,
            pairs,
            second_family,
            mismatches: mismatches.min(longest),
            max_len,
        };
        let mut strings = [
            sources(Direction::Backward, mismatches[0]),
            sources(Direction::Forward, mismatches[1]),
        ];
        // Only the inner strings are pruned, so those should have the most copies.
        strings.sort_by_key(|strings| strings.mismatches);

        // Sets see only `max_len` letters. If a pair reaches that, all pairs are measured.
        let mut best = Best { strings, wanted: wanted.min(max_len as usize), found: None };
        let work = bicomplete::solve(&mut best, self.sizes, meter)?;
        if best.wanted > max_len as usize {
            for first in 0..second_family {
                (second_family..count).for_each(|second| best.offer([first, second]));
                meter.advance(0)?;
            }
        }
        let best = best.found.filter(|&(value, _)| value >= wanted).map(|(value, [u, v])| {
            BestPair { value, members: [u as usize, (v - second_family) as usize] }
        });
        Ok((best, work))
    }
}

/// The best match that aligns an anchor of each side, if it has `wanted` letters.
pub(crate) fn best_match(
    problem: &Problem<'_>,
    sides: [&[usize]; 2],
    wanted: usize,
    workers: Workers,
) -> Result<Found, Stop> {
    let around = |&position: &usize| {
        let record = problem.ruler.record(position)?;
        let fragment = |room: usize| Fragment { position, len: room.min(problem.ceiling) };
        Some(StringPair {
            first: fragment(position - record.start),
            second: fragment(record.end - position),
        })
    };
    let mut pairs = Vec::with_capacity(sides[0].len() + sides[1].len());
    pairs.extend(sides[0].iter().filter_map(around));
    let second_family = pairs.len();
    pairs.extend(sides[1].iter().filter_map(around));

    let (context, sizes) = (problem.context, sizes(&problem.context.tuning));
    let instance =
        Instance { ruler: &problem.ruler, pairs: &pairs, second_family, sizes, max_len: MAX_LEN };
    let results = workers.map((0..=problem.k).collect(), |left| {
        let (best, work) = instance.solve([left, problem.k - left], wanted, &context.meter)?;
        context.journal.count_solved(MODIFIED, work.modified);
        SOLVERS
            .into_iter()
            .zip(work.solved)
            .for_each(|(solver, count)| context.journal.count_solved(solver, count));
        let anchors = best.map(|BestPair { members: [u, v], .. }| {
            [u, second_family + v].map(|pair| pairs[pair].first.position)
        });
        Ok(anchors.map(|anchors| problem.ruler.extend(anchors, problem.k)).unwrap_or_default())
    });
    results.into_iter().try_fold(Found::default(), |best, found| found.map(|found| best.max(found)))
}
