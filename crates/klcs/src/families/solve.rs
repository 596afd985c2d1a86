//! The entry points, and what the families cost.

use lce_index::{Extender, Fragment};
use lcs_engine::{Found, Meter, Stop};
use packed_text::workers::Workers;
use packed_text::{Direction, PackedText};
use pair_lcp::Solver;

use super::bicomplete::{Best, Bicomplete};
use super::complete::Family;
use super::modified::Sources;
use crate::problem::Problem;
use crate::ruler::Ruler;

/// Two fragments of a text. Each must lie within one record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StringPair {
    /// Is read backwards, from the letter before its position.
    pub first: Fragment,
    /// Is read forwards.
    pub second: Fragment,
}

/// The result of [`max_pair_lcp`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BestPair {
    /// The sum of the two common prefixes.
    pub value: usize,
    /// The index of the chosen pair in each family.
    pub members: [usize; 2],
}

/// Chooses a pair from each family so that the common prefix of their first strings, with
/// `mismatches[0]` allowed, plus that of their second strings, with `mismatches[1]`, is the longest.
/// `None` if a family is empty. A hole matches nothing but itself.
///
/// For N pairs and k mismatches in all, this takes O(N log^(k+2) N) expected time and O(N) space,
/// where the constants grow exponentially with k.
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
    solve(
        &Ruler { text, extender: &Extender::new(text.letters()) },
        families,
        mismatches,
        0,
        &Meter::default(),
    )
    .expect("nothing can cancel")
}

fn solve(
    ruler: &Ruler<'_>,
    families: [&[StringPair]; 2],
    mismatches: [usize; 2],
    wanted: usize,
    meter: &Meter,
) -> Result<Option<BestPair>, Stop> {
    let (firsts, seconds): (Vec<_>, Vec<_>) =
        families.iter().copied().flatten().map(|pair| (pair.first, pair.second)).unzip();
    let longest =
        |fragments: &[Fragment]| fragments.iter().map(|fragment| fragment.len).max().unwrap_or(0);
    let lengths = [longest(&firsts), longest(&seconds)];
    let family = |direction, fragments| Family {
        sources: Sources { ruler, direction, fragments },
        second_side: families[0].len() as u32,
    };
    // The wavelet tree's height follows the length of the strings, and the general solver's work
    // does not. This is the paper's border between them.
    let is_short = lengths[0].max(lengths[1]) as f64 <= (firsts.len() as f64).log2().powf(1.5);
    let bicomplete = Bicomplete {
        families: [family(Direction::Backward, &firsts), family(Direction::Forward, &seconds)],
        mismatches: [0, 1].map(|string| mismatches[string].min(lengths[string])),
        solver: if is_short { Solver::Wavelet } else { Solver::General },
        meter,
    };
    let mut best = Best { wanted, found: None };
    bicomplete.solve(&mut best)?;
    Ok(best.found.map(|(value, [u, v])| BestPair {
        value,
        members: [u as usize, v as usize - families[0].len()],
    }))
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
    let [firsts, seconds] =
        sides.map(|anchors| anchors.iter().filter_map(around).collect::<Vec<_>>());
    let results = workers.map((0..=problem.k).collect(), |left| {
        let best = solve(
            &problem.ruler,
            [&firsts, &seconds],
            [left, problem.k - left],
            wanted,
            &problem.context.meter,
        )?;
        let anchors = best.map(|best| {
            [firsts[best.members[0]].first.position, seconds[best.members[1]].first.position]
        });
        Ok(anchors.map(|anchors| problem.ruler.extend(anchors, problem.k)).unwrap_or_default())
    });
    results.into_iter().try_fold(Found::default(), |best, found| found.map(|found| best.max(found)))
}

/// About how many bytes the families of this many anchors hold at once: a sorted set of modified
/// strings, with its indices, for each min_len of changes.
pub(crate) fn bytes(anchors: usize, k: usize) -> usize {
    anchors.saturating_mul(400).saturating_mul(k + 1)
}

/// About how many entries the instances for this many anchors have, if nothing is pruned.
/// The factor fits counts on random DNA for `k` from 1 to 3.
pub(crate) fn entries(anchors: usize, k: usize, max_len: usize) -> f64 {
    let depth = (anchors as f64).log2().min(max_len as f64).max(2.0);
    anchors as f64 * 2.0 * (k + 1) as f64 * depth.powf(k as f64)
}
