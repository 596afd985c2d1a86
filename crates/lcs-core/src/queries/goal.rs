//! The rounds of one batch.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;

use itertools::Itertools;
use lcs_engine::{Budget, Context, Goal, Plan, Sampling, Stop, Tier};

use super::joined::Join;
use super::results::{self, OpenRange, Results, RoundBounds};
use super::samples::{self, Tally};
use super::seeds::{self, ActiveIndex, Searcher};
use super::{lone, sorted};
use crate::spans;

// Costs in nanoseconds of one core.
/// Comparing a pair of anchors.
const PAIR_COST: f64 = 40.0;
/// Looking up one letter of the corpus in a seed index.
const LOOKED_UP_LETTER_COST: f64 = 1.5;
/// What each position adds to an index beyond the first so many, which fit in the cache.
const UNCACHED_POSITION_COST: f64 = 60.0;
const CACHED_POSITIONS: f64 = 250_000.0;
/// A letter's share of a suffix array.
const SORTED_LETTER_COST: f64 = 60.0;
/// A round that settles less than one in this many open positions has been too high by far.
const FUTILE: usize = 50;
/// With this many matches for each open range, a round is too low.
const FLOOD: f64 = 50.0;
/// The open ranges that are tried against samples of the corpus.
const TRIED_RANGES: usize = 2000;
/// After this many hard batches, the count starts again, so that a hard stretch is soon forgotten.
const MAX_SORTED: usize = 64;
/// Each sparse round is this many times lower than the one before.
const SPARSE_STEP: usize = 4;
/// Floors that come from a corpus this many times smaller than the batch say little about it.
const MAX_GROWTH: usize = 4;
/// For spans, an index pays once the corpus has had this many letters for each of its positions.
const LETTERS_PER_INDEXED_WINDOW: usize = 64;

/// Groups are sorted only if no match can have more bits. Since that is cheap, an index then gets this share of the patience.
const MAX_SORTED_BITS: usize = 2048;
const PATIENCE_BESIDE_GROUPS: usize = 10;
/// So many pairs for each letter of the corpus flood an index, unless it is so much smaller that it is rebuilt for little.
const FLOOD_PER_LETTER: f64 = 4.0;
const LETTERS_PER_REBUILT_POSITION: usize = 16;

/// What a batch leaves to the next.
#[derive(Debug, Default)]
pub(super) struct History {
    pub(super) letters: usize,
    index: Option<ActiveIndex>,
    /// How many batches in a row have needed the suffix array. They are hard, and so are most that
    /// follow, so only the first, second, fourth and so on try anything else.
    sorted: usize,
}

/// Enters all that the corpus in `context` adds to the `results`.
pub(super) fn search(
    context: &Context<'_>,
    results: &Results<'_>,
    history: &mut History,
) -> Result<(), Stop> {
    let (queries, letters) = (results.queries, context.scope.sides()[1].len());
    let mut open_ranges = results.open_ranges(0..queries.ranges.len(), RoundBounds::ALL);
    let positions = results::count(&open_ranges);
    // An index on everything pays if the floors are near the answers, and if it is smaller than the corpus.
    let is_informed = history.letters >= letters / MAX_GROWTH
        || queries.asked.min_len.is_some() && letters > queries.letters.len();
    history.letters += letters;
    let mut is_standing = is_informed && positions <= seeds::capacity(context).min(history.letters);
    let has_long_corpus = is_standing && positions * LETTERS_PER_INDEXED_WINDOW <= history.letters;
    if !(has_long_corpus || queries.asked.always_sorts) {
        if let Some(len) = queries.asked.min_len.filter(|_| queries.asked.only_spans) {
            return mark(context, results, len);
        }
        let long = lone::records(context, results, &open_ranges);
        let is_short = |open: &OpenRange| !long.contains(&queries.origins[open.segment].record);
        // An index that short records need anyway serves the long ones too.
        let needs_index = is_standing && open_ranges.iter().any(is_short);
        if !long.is_empty() && !needs_index {
            match search_alone(context, results, &long) {
                Ok(()) => {
                    open_ranges.retain(is_short);
                    is_standing = false;
                }
                Err(Stop::OutOfMemory(_)) => {}
                stopped => return stopped,
            }
        }
    }
    let patience =
        context.tuning.patience * context.letters.len() as f64 + context.tuning.round_overhead;
    let ceiling = context.scope.longest_possible();
    let mut goal = EachRecord {
        searcher: Searcher { context, results, budget: Budget::new(patience as usize) },
        standing: is_standing.then_some(&mut history.index),
        positions: results::count(&open_ranges),
        open_ranges,
        ceiling,
        settled_little: None,
        has_sorted: false,
    };
    let sorts = queries.asked.always_sorts || !(history.sorted + 1).is_power_of_two();
    lcs_engine::descend(
        context,
        &mut goal,
        if sorts { Tier::LastResort } else { Tier::Cheap },
        ceiling,
    )?;
    history.sorted = if goal.has_sorted { (history.sorted + 1) % MAX_SORTED } else { 0 };
    Ok(())
}

/// Settles each of these `records` by itself.
fn search_alone(
    context: &Context<'_>,
    results: &Results<'_>,
    records: &BTreeSet<u32>,
) -> Result<(), Stop> {
    let least = results.queries.asked.min_len;
    let each = || records.iter().try_for_each(|&record| lone::search(context, results, record));
    context.round(least.unwrap_or(1), "each long record alone", each)?;
    least.map_or(Ok(()), |len| mark(context, results, len))
}

/// Covers the windows of `len` letters that the corpus has, as if both were strings in memory.
fn mark(context: &Context<'_>, results: &Results<'_>, len: usize) -> Result<(), Stop> {
    let shared = spans::shared_windows(context, 0, len, 0)?;
    for (segment, range) in results.queries.ranges.iter().enumerate() {
        let runs =
            shared.runs(range.start..(range.end + 1).saturating_sub(len)).filter(|run| run.1);
        runs.for_each(|(run, _)| results.cover(segment, run.start..run.end - 1 + len));
    }
    Ok(())
}

enum Method {
    Join(Sampling),
    /// An index for this round's open ranges.
    SeedIndex,
    /// One for all open ranges, which serves the next batches too.
    Standing,
    Sort,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Join(sampling) => sampling.fmt(f),
            Self::SeedIndex => f.write_str("seed index of the unsettled records"),
            Self::Standing => f.write_str("standing seed index of all records"),
            Self::Sort => f.write_str("suffix array"),
        }
    }
}

struct EachRecord<'a> {
    searcher: Searcher<'a>,
    standing: Option<&'a mut Option<ActiveIndex>>,
    /// Those of the records that are not settled.
    open_ranges: Vec<OpenRange>,
    /// The positions that those have in all.
    positions: usize,
    ceiling: usize,
    /// Whether the last round, if there was one, left nearly all positions open.
    settled_little: Option<bool>,
    has_sorted: bool,
}

impl Goal for EachRecord<'_> {
    type Method = Method;

    fn floor(&self) -> usize {
        self.open_ranges.iter().map(|open| open.floor).min().unwrap_or(usize::MAX)
    }

    /// The records' answers differ, so no single round ends the search. The thresholds fall by a third while that
    /// settles records, and include the length that most reach by chance: for reads of 100 bases against
    /// 70 M bases, that is 16.
    fn next_threshold(&self, ceiling: usize) -> Option<usize> {
        let (context, queries) = (self.searcher.context, self.searcher.results.queries);
        if self.standing.is_some() {
            return Some(self.floor());
        }
        let (chance, positions) = (context.costs().chance, self.positions as f64);
        let letters = context.scope.sides()[1].len() as f64;
        // A typical record has three matches of the first length. At the second, all have as many as a
        // quarter of the letters of either side.
        let per_record = positions / self.open_ranges.len() as f64;
        let likely = chance.letters_for((per_record * letters / 3.0).log2());
        let lowest = chance.letters_for((4.0 * positions.min(letters)).log2());
        // Long records may have long matches, which sparse rounds settle or cover for next to nothing.
        let squares = self.open_ranges.iter().map(|open| (open.starts.len() as f64).powi(2));
        let sparse = ceiling.min((squares.sum::<f64>() / positions) as usize) / SPARSE_STEP;
        let step = match self.settled_little {
            _ if sparse > 2 * queries.asked.min_len.unwrap_or(likely) => sparse,
            _ if queries.asked.min_len.is_some() => 1,
            // An index of a few positions is rebuilt for next to nothing, so they start from their floors.
            Some(_) if positions < context.tuning.free_anchors as f64 => 1,
            _ if ceiling < likely => lowest.max(ceiling * 3 / 4),
            last if last.is_none() || ceiling > 3 * likely => 2 * likely,
            _ if ceiling * 2 / 3 <= likely + 1 => likely,
            // Prose shares far more than its letters suggest, so a leap is tried on samples first.
            Some(true) if self.equal_keys(likely) < FLOOD * self.open_ranges.len() as f64 => likely,
            _ => ceiling * 2 / 3,
        };
        Some(step.min(ceiling).max(self.floor()))
    }

    fn cheapest(&self, threshold: usize) -> Plan<Method> {
        let (context, costs) = (self.searcher.context, self.searcher.context.costs());
        let letters = context.scope.sides()[1].len() as f64;
        if self.standing.is_some() {
            return Plan::new(self.floor(), LOOKED_UP_LETTER_COST * letters, Method::Standing);
        }
        let ranges = self.searcher.results.letters(&self.open_ranges, threshold);
        let (held, positions) = ranges.filter(|range| range.len() >= threshold).fold(
            (0.0, 0.0),
            |(held, starts), range| {
                (held + range.len() as f64, starts + (range.len() + 1 - threshold) as f64)
            },
        );
        let rare = costs.chance.letters_for(held.clamp(1.0, letters.max(1.0)).log2() + 4.0);
        let key_len = rare.max(costs.key_len(threshold, threshold)).min(threshold);
        let (sampling, cost) = costs.cheapest(threshold, key_len);
        let pairs = self.equal_keys(key_len) / sampling.window() as f64;
        let joining = cost * (held + letters) / context.letters.len() as f64 + PAIR_COST * pairs;
        let indexing = seeds::POSITION_COST * positions
            + UNCACHED_POSITION_COST * (positions - CACHED_POSITIONS).max(0.0)
            + LOOKED_UP_LETTER_COST * letters;
        if joining < indexing {
            Plan::new(threshold, joining, Method::Join(sampling))
        } else {
            Plan::new(threshold, indexing, Method::SeedIndex)
        }
    }

    fn last_resort(&self, _: usize) -> Option<Plan<Method>> {
        let cost = SORTED_LETTER_COST * self.searcher.context.letters.len() as f64;
        Some(Plan::new(self.floor(), cost, Method::Sort))
    }

    fn run(&mut self, plan: &Plan<Method>) -> Result<(), Stop> {
        let (context, results, threshold) =
            (self.searcher.context, self.searcher.results, plan.threshold);
        let bounds = RoundBounds { threshold, ceiling: self.ceiling, ..RoundBounds::ALL };
        match (&plan.method, self.standing.take()) {
            (Method::Standing, Some(index)) => self.searcher.run_standing(index)?,
            (Method::Join(sampling), _) => {
                let crowded =
                    Join { context, results, sampling, threshold }.run(&self.open_ranges)?;
                if !crowded.is_empty() {
                    self.look_up(&self.segments_at(&crowded), &crowded, bounds)?;
                }
            }
            (Method::Sort, _) => {
                sorted::by_suffix_array(context, results, &self.ranges(), threshold)?
            }
            _ => self.look_up(&Vec::from_iter(self.segments()), &self.ranges(), bounds)?,
        }
        self.has_sorted |= matches!(plan.method, Method::Sort);
        let before = self.positions;
        self.ceiling = threshold - 1;
        self.open_ranges = match self.ceiling < self.floor() {
            true => Vec::new(),
            false => results.open_ranges(
                self.segments(),
                RoundBounds { ceiling: self.ceiling, ..RoundBounds::ALL },
            ),
        };
        self.positions = results::count(&self.open_ranges);
        self.settled_little = Some(self.positions > before - before / FUTILE);
        Ok(())
    }
}

impl EachRecord<'_> {
    /// Finds the matches of `segments` at `starts` with a seed index. If short ones flood that, it sorts.
    fn look_up(
        &mut self,
        segments: &[usize],
        starts: &[Range<usize>],
        bounds: RoundBounds,
    ) -> Result<(), Stop> {
        let Searcher { context, results, .. } = self.searcher;
        if self.ceiling > MAX_SORTED_BITS / context.letters.width() as usize {
            return self.searcher.run(segments, starts, bounds);
        }
        let positions: usize = starts.iter().map(Range::len).sum();
        let letters = context.scope.sides()[1].len();
        let would_flood = || {
            let pairs = self.estimate(bounds.threshold, |tally, starts| tally.pairs(starts));
            pairs * positions as f64 > FLOOD_PER_LETTER * (self.positions * letters) as f64
        };
        if positions * LETTERS_PER_REBUILT_POSITION < letters || !would_flood() {
            let budget = Budget::new(self.searcher.budget.left() / PATIENCE_BESIDE_GROUPS);
            match (Searcher { budget, ..self.searcher }).run(segments, starts, bounds) {
                Err(Stop::OverBudget) => {}
                other => return other,
            }
        }
        let open = seeds::clip(results.open_ranges(segments.iter().copied(), bounds), starts);
        let ranges = Vec::from_iter(results.letters(&open, bounds.threshold));
        sorted::in_groups(context, results, &ranges, [bounds.threshold, self.ceiling])
    }

    /// About how many pairs of an open position and a place of the corpus share `len` letters.
    /// A sample counts once, since a key that many have makes a crowd, whose pairs are not listed.
    fn equal_keys(&self, len: usize) -> f64 {
        self.estimate(len, |tally, starts| tally.meet(starts))
    }

    /// Scales what `count` makes of some open ranges and samples of the corpus to all of both.
    fn estimate(&self, len: usize, count: fn(&mut Tally<'_>, Range<usize>) -> usize) -> f64 {
        let (context, mut met) = (self.searcher.context, 0);
        let places = context.scope.sides()[1].clone();
        let (samples, step) =
            (samples::of(places.clone()), self.open_ranges.len().div_ceil(TRIED_RANGES));
        let (mut tally, mut tried) = (Tally::new(context.letters, len, &samples), 0);
        for open in self.open_ranges.iter().step_by(step) {
            let end = self.searcher.results.queries.ranges[open.segment].end;
            let starts = open.starts.start..open.starts.end.min((end + 1).saturating_sub(len));
            tried += open.starts.len();
            met += count(&mut tally, starts);
        }
        (met * places.len()) as f64 / samples.len() as f64 * self.positions as f64 / tried as f64
    }

    /// The segments that have an open range.
    fn segments(&self) -> impl Iterator<Item = usize> {
        self.open_ranges
            .chunk_by(|a, b| a.segment == b.segment)
            .map(|open_ranges| open_ranges[0].segment)
    }

    /// Those that are open somewhere at `starts`, which are in order.
    fn segments_at(&self, starts: &[Range<usize>]) -> Vec<usize> {
        let overlapping = |range: &Range<usize>| {
            let rest = &self.open_ranges
                [self.open_ranges.partition_point(|open| open.starts.end <= range.start)..];
            let end = range.end;
            rest.iter().take_while(move |open| open.starts.start < end).map(|open| open.segment)
        };
        starts.iter().flat_map(overlapping).dedup().collect()
    }

    fn ranges(&self) -> Vec<Range<usize>> {
        let ranges = &self.searcher.results.queries.ranges;
        self.segments().map(|segment| ranges[segment].clone()).collect()
    }
}
