//! Stretches and chains as a goal of the engine.

use std::fmt;
use std::ops::Range;

use lcs_engine::{
    Context, Finder, Goal, Pairing, Plan, Sampled, Sampling, Scope, Sink, Stop, Tier,
};

use super::diagonals;
use super::pairs::{self, Pairer, State};
use super::walk::{Shape, Walk};

// Costs in nanoseconds of one core.
/// Comparing two sketches, and each mismatch of a walk.
const PAIR_COST: f64 = 3.0;
const STEP_COST: f64 = 15.0;
/// Real text has common phrases, so keys meet as if their letters had only this share of their information.
const USEFUL_SHARE: f64 = 0.8;
/// Copies of a repeat meet on keys far longer than chance allows. So keys take three quarters of a piece, up to this.
const LONG_KEY: usize = 56;

pub(crate) struct Alike<'a, S: Sink> {
    context: &'a Context<'a>,
    walk: Walk<'a, S>,
    scope: Scope<'a>,
    least_piece: usize,
    firsts_end: usize,
    batches: Vec<S::Batch>,
    diagonals_cost: f64,
}

pub(crate) enum Method {
    Pieces(Sampling, usize),
    Diagonals,
}

impl<'a, S: Sink> Alike<'a, S> {
    /// For matches with `k` mismatches.
    pub(crate) fn new(context: &'a Context<'a>, k: usize, shape: Shape, sink: &'a S) -> Self {
        let walk = Walk { ruler: context.ruler(), k: k.min(context.letters.len()), shape, sink };
        let (scope, batches) = (context.scope, Vec::new());
        Self {
            context,
            walk,
            scope,
            least_piece: 1,
            firsts_end: usize::MAX,
            batches,
            diagonals_cost: 0.0,
        }
    }

    /// Only matches with a piece of `least_piece` letters within these `ranges` are needed.
    pub(crate) fn only(self, ranges: &'a [Range<usize>], least_piece: usize) -> Self {
        Self { scope: self.scope.only(ranges), least_piece, ..self }
    }

    /// On both strands of one text, a match with no start before `end` is the mirror image of another.
    pub(crate) fn starting_before(self, end: usize) -> Self {
        Self { firsts_end: end, ..self }
    }

    /// One round at the floor. It returns what the threads have gathered for the sink.
    pub(crate) fn search(self) -> Result<Vec<S::Batch>, Stop> {
        let ceiling = self.walk.floor().min(self.context.letters.len());
        self.descend(ceiling)
    }

    /// For a sink whose floor rises, if no stretch is longer than `ceiling`.
    pub(super) fn descend(mut self, ceiling: usize) -> Result<Vec<S::Batch>, Stop> {
        self.diagonals_cost = diagonals::cost(self.context, self.scope);
        lcs_engine::descend(self.context, &mut self, Tier::Cheap, ceiling)?;
        Ok(self.batches)
    }

    fn plan_pieces(&self, threshold: usize, piece: usize, key_len: usize) -> Plan<Method> {
        let (costs, k) = (self.context.costs(), self.walk.k);
        let (sampling, cost) = costs.cheapest(piece, key_len);
        let in_play =
            |side| self.scope.ranges_in(side).iter().map(Range::len).sum::<usize>() as f64;
        let [a, b] = self.scope.sides().map(in_play);
        let places = a * if self.scope.pairing == Pairing::Across { b } else { a / 2.0 };
        let equal = (-USEFUL_SHARE * costs.chance.bits_per_letter * key_len as f64).exp2();
        let are_sketches_telling =
            pairs::chunk_len(self.context.letters, self.floor(), key_len) > k;
        let walking = if are_sketches_telling { 0.0 } else { STEP_COST * (k + 1) as f64 };
        let sampled = cost * (a + b) / self.context.letters.len() as f64;
        let paired = (PAIR_COST + walking) * places * equal / sampling.window() as f64;
        Plan::new(threshold, sampled + paired, Method::Pieces(sampling, piece))
    }

    fn join(&self, sampling: &Sampling, piece: usize) -> Result<Vec<S::Batch>, Stop> {
        let Self { context, scope, firsts_end, ref walk, .. } = *self;
        let pairer = Pairer { context, scope, sampling, walk, piece, firsts_end };
        let states = Sampled::new(context, scope, sampling, piece).join(
            |state: &mut State<_>, groups| {
                context.letters.isa().vectorize(
                    #[inline(always)]
                    || {
                        for group in groups.iter() {
                            pairer.solve(group, state)?;
                        }
                        context
                            .journal
                            .count_solved(Finder::EXTENSION, std::mem::take(&mut state.walks));
                        Ok(())
                    },
                )
            },
        )?;
        Ok(states.into_iter().map(|state| state.batch).collect())
    }
}

impl<S: Sink> Goal for Alike<'_, S> {
    type Method = Method;

    fn floor(&self) -> usize {
        self.walk.floor()
    }

    /// Pieces shrink by a third while they are rare, and then letter by letter.
    fn next_threshold(&self, ceiling: usize) -> Option<usize> {
        let (pieces, rare) = (self.walk.k + 1, self.context.costs().chance.rare_key());
        let longest = ceiling / pieces;
        Some((pieces * (longest * 2 / 3).max(longest.min(rare))).max(self.floor()))
    }

    fn cheapest(&self, threshold: usize) -> Plan<Method> {
        let piece = (threshold / (self.walk.k + 1)).max(self.least_piece);
        let shortest = self.context.costs().key_len(piece, piece).max(LONG_KEY.min(piece * 3 / 4));
        let keys = shortest..=piece.min(shortest + 4);
        let plans = keys.map(|key_len| self.plan_pieces(threshold, piece, key_len));
        let cheaper = |a: Plan<_>, b: Plan<_>| if b.cost < a.cost { b } else { a };
        plans.fold(Plan::new(self.floor(), self.diagonals_cost, Method::Diagonals), cheaper)
    }

    fn last_resort(&self, _: usize) -> Option<Plan<Method>> {
        Some(Plan::new(self.floor(), self.diagonals_cost, Method::Diagonals))
    }

    fn run(&mut self, plan: &Plan<Method>) -> Result<(), Stop> {
        let batches = match &plan.method {
            Method::Pieces(sampling, piece) => self.join(sampling, *piece),
            Method::Diagonals => {
                diagonals::scan(self.context, self.scope, &self.walk, self.firsts_end)
            }
        };
        batches.map(|batches| self.batches.extend(batches))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pieces(sampling, piece) => write!(f, "pieces of {piece} by {sampling}"),
            Self::Diagonals => f.write_str("every diagonal"),
        }
    }
}
