//! Every threshold of the search, with its reason. None affects an answer.
//!
//! Tests shrink them, so that strings of a few dozen letters reach every branch.

use anchor_join::text::Costs;
use lce_index::Extender;
use packed_text::Letters;
use packed_text::workers::Workers;

#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    /// Whether even small inputs use the pool.
    pub(crate) force_threads: bool,
    /// Nanoseconds per letter that the first round may cost. It is a tenth of reading the text.
    pub(crate) first_round_cost: f64,
    /// Nanoseconds that any round costs, for its buffers and its threads.
    pub(crate) round_overhead: f64,
    /// Nanoseconds to scan a letter for minimizers. It decides between them and covers.
    pub(crate) scan_cost: f64,
    /// Groups with at most this many pairs are extended pair by pair. Splitting a group costs about
    /// four pairs for each member.
    pub(crate) direct_pairs: usize,
    /// What a round may spend regardless of the input's size, in members.
    pub(crate) free_members: usize,
    /// Groups of this size wait until the join is over, and are then sorted by all threads.
    pub(crate) shared_group: usize,
    /// The largest tau of a round. A sparser set would save less than its wider windows cost.
    pub(crate) max_tau: usize,
    /// The least tau at which a synchronising set beats dense minimizers.
    pub(crate) min_tau: usize,
    /// The longest answer that the short case is tried for. Beyond it, sampling is sparse enough.
    pub(crate) short_limit: usize,
    /// The short case gives up when its distinct blocks pass this share of the text, since their
    /// suffix array costs about 40 ns and 9 bytes per letter.
    pub(crate) short_share: f64,
    /// The long case keeps one position in this many, which balances it with the medium case.
    pub(crate) long_stride: usize,
    /// The medium case is cut into instances of about this size, which are solved within the cache.
    pub(crate) medium_instance: usize,
    /// The bytes that a join may store, if not the default.
    pub(crate) join_memory: Option<usize>,
    /// The least number of starts that one task searches for occurrences, a few microseconds' work.
    pub(crate) locate_chunk: usize,
    /// The steps that searching a chunk may waste, beyond one for every eighth letter.
    pub(crate) locate_slack: usize,
    /// The arguments of [`Extender::with_limits`], if not the default.
    pub(crate) extender: Option<[usize; 3]>,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            force_threads: false,
            first_round_cost: 0.02,
            round_overhead: 20_000.0,
            scan_cost: Costs::SCAN,
            direct_pairs: 64,
            free_members: 1000,
            shared_group: 20_000,
            max_tau: 512,
            min_tau: 12,
            short_limit: 64,
            short_share: 1.0 / 32.0,
            long_stride: 128,
            medium_instance: 4000,
            join_memory: None,
            locate_chunk: 1 << 16,
            locate_slack: 1000,
            extender: None,
        }
    }
}

impl Tuning {
    pub(crate) fn workers(&self, letters: usize) -> Workers {
        if self.force_threads { Workers::Pool } else { Workers::for_letters(letters) }
    }

    pub(crate) fn extender<'a>(&self, letters: &'a Letters, bytes: usize) -> Extender<'a> {
        match self.extender {
            Some([direct, allowance, tau]) => {
                Extender::with_limits(letters, direct, allowance, tau)
            }
            None => Extender::within(letters, bytes),
        }
    }
}
