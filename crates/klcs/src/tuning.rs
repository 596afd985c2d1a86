//! The thresholds of the search, with their reasons. None affects the length that is found.
//!
//! Tests shrink them, so that strings of a few dozen letters reach every branch.

use anchor_join::text::Costs;

/// The ways in which the planner can run a round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Engine {
    Seeds,
    Blocks,
    Diagonals,
}

/// Costs are in nanoseconds of one core.
#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    /// The only engine to use wherever it applies.
    pub(crate) engine: Option<Engine>,
    /// Whether even small inputs use the pool.
    pub(crate) force_threads: bool,
    /// What the first round may cost per letter. It is a tenth of reading the text.
    pub(crate) first_round_cost: f64,
    /// What any join costs, for its buffers and its threads.
    pub(crate) round_overhead: f64,
    /// The anchors that a round may have beyond its share, however small the text is.
    pub(crate) free_anchors: usize,
    /// Scanning a letter for minimizers. It decides between them and covers.
    pub(crate) scan_cost: f64,
    /// A group with more pairs than this is split by longer contexts, and sketched.
    pub(crate) direct_pairs: usize,
    /// With this many pairs for each anchor, it pays to drop anchors whose surroundings repeat.
    pub(crate) pairs_for_deduplication: usize,
    /// The lengths of blocks by which misperiods are split, each tried in turn. Long ones are rarely
    /// equal by chance, but short ones fit between paddings and leave fewer runs nearly long enough.
    pub(crate) block_lens: &'static [usize],
    /// One entry of a family of modified strings, as the estimate counts them. Most are pruned.
    pub(crate) entry_cost: f64,
    /// What groups may cost per letter before a synchronising set, which keeps them small, takes
    /// over. It is about a fifth of what that set costs.
    pub(crate) group_cost_per_letter: f64,
    /// The range of tau in which a synchronising set pays, as in the exact search.
    pub(crate) min_tau: usize,
    pub(crate) max_tau: usize,
    /// The strings are shrunk to their distinct blocks if those are at most this share of them.
    /// It is below 1, so that shrinking again comes to an end.
    pub(crate) short_share: f64,
    /// Shrinking is first tried for matches of this many letters for each exact piece. Repetitive
    /// strings have so few blocks of that size that any method is quick on them.
    pub(crate) short_piece: usize,
    /// The rows of one task of the diagonal scan. More would make a false alarm dearer.
    pub(crate) diagonal_rows: usize,
    /// The paper's strategy refuses above this many entries, which take minutes.
    pub(crate) max_entries: f64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            engine: None,
            force_threads: false,
            first_round_cost: 0.02,
            round_overhead: 20_000.0,
            free_anchors: 1000,
            scan_cost: Costs::SCAN,
            direct_pairs: 16,
            pairs_for_deduplication: 200,

            block_lens: &[2, 8, 32],
            entry_cost: 4.0,
            group_cost_per_letter: 1.0,
            min_tau: 12,
            max_tau: 512,
            short_share: 0.5,
            short_piece: 8,
            diagonal_rows: 2048,
            max_entries: 1e10,
        }
    }
}
