//! The thresholds that tests shrink, so that strings of a few dozen letters reach every branch.

/// The thresholds of a search. None affects an exact answer. Costs are in nanoseconds of one core.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// Whether even small inputs use the pool.
    pub force_threads: bool,
    /// What the first round may cost per letter. It is a tenth of reading the text.
    pub first_round_cost: f64,
    /// What any round costs, for its buffers and its threads.
    pub round_overhead: f64,
    /// Scanning a letter for minimizers. It decides between them and covers.
    pub scan_cost: f64,
    /// What a letter costs once the strings are shrunk to their distinct blocks.
    pub block_cost: f64,
    /// Deriving, sorting and pruning one modified string, among the near-copies that make a
    /// large group. It is where the families began to win on padded binaries.
    pub family_cost: f64,
    /// What groups may cost per letter before a synchronising set, which keeps them small, takes
    /// over. It is about a fifth of what that set costs.
    pub group_cost: f64,
    /// Groups with at most this many pairs are compared pair by pair. Splitting a group costs about
    /// four pairs for each anchor.
    pub direct_pairs: usize,
    /// What any budget allows on top, however small the text is, in anchors.
    pub free_anchors: usize,
    /// The anchors of one task: enough to be worth it, and few enough to stay in the cache.
    pub task_anchors: usize,
    /// Below the first tau, dense minimizers beat a synchronising set. Above the second, a sparser
    /// set would save less than its wider windows cost.
    pub taus: [usize; 2],
    /// Finding the runs for tau costs as much as solving this many anchors for every tau letters.
    pub flood_share: f64,
    /// Distinct blocks are tried for matches up to this length. Beyond it, sampling is sparse enough.
    pub short_match: usize,
    /// The share of the letters, below 1, to which unlike strings must shrink. Searching what is left then
    /// costs about as much as finding it.
    pub stretch_share: f64,
    /// The paper's long case keeps one position in this many, which balances it with the medium case.
    pub long_stride: usize,
    /// The letters of a streamed corpus that are searched at a time, at the least.
    pub least_batch: usize,
    /// What stale seed indexes may waste per letter of a batch before a suffix array takes over.
    pub patience: f64,
    /// A shorter record of the queries is never searched alone.
    pub lone_record: usize,
    /// The bytes that a join may store, if not the default.
    pub join_memory: Option<usize>,
    /// The arguments of [`Extender::with_limits`](lce_index::Extender::with_limits), if not the default.
    pub extender: Option<[usize; 3]>,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            force_threads: false,
            first_round_cost: 0.02,
            round_overhead: 20_000.0,
            scan_cost: 0.4,
            block_cost: 50.0,
            family_cost: 150.0,
            group_cost: 1.0,
            direct_pairs: 32,
            free_anchors: 1000,
            task_anchors: 4096,
            taus: [12, 512],
            flood_share: 0.01,
            short_match: 64,
            stretch_share: 0.03,
            long_stride: 128,
            least_batch: 2 << 20,
            patience: 50.0,
            lone_record: 100_000,
            join_memory: None,
            extender: None,
        }
    }
}
