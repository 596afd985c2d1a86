//! The rounds of one batch.

use std::fmt;
use std::ops::Range;

use itertools::Itertools;
use lcs_engine::{Budget, Context, Goal, Plan, Sampling, Stop, Tier};

use super::board::{self, Board, Outlook, Want};
use super::joined::Join;
use super::samples::{self, Tally};
use super::sorted;
use super::watch::{self, ActiveWatch, Watcher};

// Costs in nanoseconds of one core.
/// Comparing a pair of anchors.
const PAIR_COST: f64 = 40.0;
/// A letter's way past a watch.
const WATCHED_LETTER_COST: f64 = 1.5;
/// What each position adds to a watch beyond the first so many, which fit in the cache.
const UNCACHED_POSITION_COST: f64 = 30.0;
const CACHED_POSITIONS: f64 = 250_000.0;
/// A letter's share of a suffix array.
const SORTED_LETTER_COST: f64 = 60.0;
/// A round that settles less than one in this many wanted positions has been too high by far.
const FUTILE: usize = 50;
/// With this many matches for each want, a round is too low.
const FLOOD: f64 = 50.0;
/// The wants that are tried against samples of the corpus.
const TRIED_WANTS: usize = 2000;
/// After this many hard batches, the count starts again, so that a hard stretch is soon forgotten.
const MAX_SORTED: usize = 64;
/// Each sparse round is this many times lower than the one before.
const SPARSE_STEP: usize = 4;
/// Floors that come from a corpus this many times smaller than the batch say little about it.
const MAX_GROWTH: usize = 4;

/// What a batch leaves to the next.
#[derive(Debug, Default)]
pub(super) struct History {
    letters: usize,
    watch: Option<ActiveWatch>,
    /// How many batches in a row have needed the suffix array. They are hard, and so are most that
    /// follow, so only the first, second, fourth and so on try anything else.
    sorted: usize,
}

/// Enters all that the corpus in `context` adds to the `board`.
pub(super) fn search(
    context: &Context<'_>,
    board: &Board<'_>,
    history: &mut History,
) -> Result<(), Stop> {
    let (queries, letters) = (board.queries, context.scope.sides()[1].len());
    let wants = board.wants(0..queries.ranges.len(), Outlook::ALL);
    let positions = board::count(&wants);
    // A watch on everything pays if the floors are near the answers, and if it is smaller than the corpus.
    let is_informed = history.letters >= letters / MAX_GROWTH
        || queries.min_len.is_some() && letters > queries.letters.len();
    history.letters += letters;
    let is_standing = is_informed && positions <= watch::capacity(context).min(history.letters);
    let patience =
        context.tuning.patience * context.letters.len() as f64 + context.tuning.round_overhead;
    let ceiling = context.scope.longest_possible();
    let mut goal = EachRecord {
        watcher: Watcher { context, board, budget: Budget::new(patience as usize) },
        standing: is_standing.then_some(&mut history.watch),
        wants,
        positions,
        ceiling,
        settled_little: None,
        has_sorted: false,
    };
    let sorts = queries.always_sorts || !(history.sorted + 1).is_power_of_two();
    lcs_engine::descend(
        context,
        &mut goal,
        if sorts { Tier::LastResort } else { Tier::Cheap },
        ceiling,
    )?;
    history.sorted = if goal.has_sorted { (history.sorted + 1) % MAX_SORTED } else { 0 };
    Ok(())
}

enum Method {
    Join(Sampling),
    /// A watch for this round's wants.
    Watch,
    /// One for all wants, which serves the next batches too.
    Standing,
    Sort,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Join(sampling) => sampling.fmt(f),
            Self::Watch => f.write_str("a watch on the unsettled records"),
            Self::Standing => f.write_str("a watch on all records"),
            Self::Sort => f.write_str("suffix array"),
        }
    }
}

struct EachRecord<'a> {
    watcher: Watcher<'a>,
    standing: Option<&'a mut Option<ActiveWatch>>,
    /// Those of the records that are not settled.
    wants: Vec<Want>,
    /// The positions that those have in all.
    positions: usize,
    ceiling: usize,
    /// How the last round went, if there was one.
    settled_little: Option<bool>,
    has_sorted: bool,
}

impl Goal for EachRecord<'_> {
    type Method = Method;

    fn floor(&self) -> usize {
        self.wants.iter().map(|want| want.floor).min().unwrap_or(usize::MAX)
    }

    /// The answers are spread over many lengths. So the rounds come down in even steps while that
    /// settles records, and stop over where chance settles most.
    fn next_threshold(&self, ceiling: usize) -> Option<usize> {
        let (context, queries) = (self.watcher.context, self.watcher.board.queries);
        if self.standing.is_some() {
            return Some(self.floor());
        }
        let (chance, positions) = (context.costs().chance, self.positions as f64);
        let letters = context.scope.sides()[1].len() as f64;
        // A typical record has three matches of the first length. At the second, all have as many as a
        // quarter of the letters of either side.
        let per_record = positions / self.wants.len() as f64;
        let likely = chance.letters_for((per_record * letters / 3.0).log2());
        let lowest = chance.letters_for((4.0 * positions.min(letters)).log2());
        // Long records may have long matches, which sparse rounds settle or cover for next to nothing.
        let squares = self.wants.iter().map(|want| (want.starts.len() as f64).powi(2));
        let sparse = ceiling.min((squares.sum::<f64>() / positions) as usize) / SPARSE_STEP;
        let step = match self.settled_little {
            _ if sparse > 2 * queries.min_len.unwrap_or(likely) => sparse,
            _ if queries.min_len.is_some() => 1,
            // A few may all rise from their floors, since a new watch for them costs nothing.
            Some(_) if positions < context.tuning.free_anchors as f64 => 1,
            _ if ceiling < likely => lowest.max(ceiling * 3 / 4),
            last if last.is_none() || ceiling > 3 * likely => 2 * likely,
            _ if ceiling * 2 / 3 <= likely + 1 => likely,
            // Prose shares far more than its letters suggest, so a leap is tried on samples first.
            Some(true) if self.equal_keys(likely) < FLOOD * self.wants.len() as f64 => likely,
            _ => ceiling * 2 / 3,
        };
        Some(step.min(ceiling).max(self.floor()))
    }

    fn cheapest(&self, threshold: usize) -> Plan<Method> {
        let (context, costs) = (self.watcher.context, self.watcher.context.costs());
        let letters = context.scope.sides()[1].len() as f64;
        if self.standing.is_some() {
            return Plan::new(self.floor(), WATCHED_LETTER_COST * letters, Method::Standing);
        }
        let held = self
            .watcher
            .board
            .letters(&self.wants, threshold)
            .map(|range| range.len())
            .sum::<usize>() as f64;
        let rare = costs.chance.letters_for(held.min(letters).log2() + 4.0);
        let key_len = rare.max(costs.key_len(threshold, threshold)).min(threshold);
        let (sampling, cost) = costs.cheapest(threshold, key_len);
        let pairs = self.equal_keys(key_len) / sampling.window() as f64;
        let joining = cost * (held + letters) / context.letters.len() as f64 + PAIR_COST * pairs;
        let positions = self.positions as f64;
        let watching = watch::POSITION_COST * positions
            + UNCACHED_POSITION_COST * (positions - CACHED_POSITIONS).max(0.0)
            + WATCHED_LETTER_COST * letters;
        if joining < watching {
            Plan::new(threshold, joining, Method::Join(sampling))
        } else {
            Plan::new(threshold, watching, Method::Watch)
        }
    }

    fn last_resort(&self, _: usize) -> Option<Plan<Method>> {
        let cost = SORTED_LETTER_COST * self.watcher.context.letters.len() as f64;
        Some(Plan::new(self.floor(), cost, Method::Sort))
    }

    fn run(&mut self, plan: &Plan<Method>) -> Result<(), Stop> {
        let (context, board, threshold) =
            (self.watcher.context, self.watcher.board, plan.threshold);
        let outlook = Outlook { threshold, ceiling: self.ceiling, ..Outlook::ALL };
        match (&plan.method, self.standing.take()) {
            (Method::Standing, Some(watch)) => self.watcher.run_standing(watch)?,
            (Method::Join(sampling), _) => {
                let crowded = Join { context, board, sampling, threshold }.run(&self.wants)?;
                if !crowded.is_empty() {
                    self.watcher.run(&self.segments_at(&crowded), &crowded, outlook)?;
                }
            }
            (Method::Sort, _) => sorted::search(context, board, &self.ranges(), threshold)?,
            _ => self.watcher.run(&Vec::from_iter(self.segments()), &self.ranges(), outlook)?,
        }
        self.has_sorted |= matches!(plan.method, Method::Sort);
        let before = self.positions;
        self.ceiling = threshold - 1;
        self.wants = match self.ceiling < self.floor() {
            true => Vec::new(),
            false => {
                board.wants(self.segments(), Outlook { ceiling: self.ceiling, ..Outlook::ALL })
            }
        };
        self.positions = board::count(&self.wants);
        self.settled_little = Some(self.positions > before - before / FUTILE);
        Ok(())
    }
}

impl EachRecord<'_> {
    /// About how many pairs of a wanted position and a place of the corpus share `len` letters.
    /// A sample counts once, since a key that many have makes a crowd, whose pairs are not listed.
    fn equal_keys(&self, len: usize) -> f64 {
        let (context, mut met) = (self.watcher.context, 0);
        let places = context.scope.sides()[1].clone();
        let (samples, step) = (samples::of(places.clone()), self.wants.len().div_ceil(TRIED_WANTS));
        let (mut tally, mut tried) = (Tally::new(context.letters, len, &samples), 0);
        for want in self.wants.iter().step_by(step) {
            let end = self.watcher.board.queries.ranges[want.segment].end;
            let starts = want.starts.start..want.starts.end.min((end + 1).saturating_sub(len));
            tried += want.starts.len();
            met += tally.meet(starts);
        }
        (met * places.len()) as f64 / samples.len() as f64 * self.positions as f64 / tried as f64
    }

    /// The segments that want anything.
    fn segments(&self) -> impl Iterator<Item = usize> {
        self.wants.chunk_by(|a, b| a.segment == b.segment).map(|wants| wants[0].segment)
    }

    /// Those that want something at `starts`, which are in order.
    fn segments_at(&self, starts: &[Range<usize>]) -> Vec<usize> {
        let overlapping = |range: &Range<usize>| {
            let rest =
                &self.wants[self.wants.partition_point(|want| want.starts.end <= range.start)..];
            let end = range.end;
            rest.iter().take_while(move |want| want.starts.start < end).map(|want| want.segment)
        };
        starts.iter().flat_map(overlapping).dedup().collect()
    }

    fn ranges(&self) -> Vec<Range<usize>> {
        let ranges = &self.watcher.board.queries.ranges;
        self.segments().map(|segment| ranges[segment].clone()).collect()
    }
}
