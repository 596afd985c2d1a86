//! Counting in a hash table, for fragments of which few occur, or few can still be common.

use hashbrown::HashTable;
use lcs_engine::Stop;
use packed_text::hash::{Sieve, scramble};

use super::fragments::{COUNTING, Fragments};
use crate::longest::ties::Ties;

/// Each thread reads all of the text, and counts its own share of the fragments. Beyond this many
/// threads, the reading would dominate.
const MAX_SHARES: usize = 4;
/// With more distinct fragments than one in this many letters, groups are small and a join is cheaper.
const LETTERS_PER_FRAGMENT: usize = 16;
/// Fragments are sifted in batches and without branches, so that their cache misses overlap.
const BATCH: usize = 256;

/// The common fragments of one length, as a filter that may let others through.
pub(super) struct Common {
    sieve: Sieve,
    mask: u64,
}

impl Common {
    pub(super) fn of(common: &[u64], fragments: Fragments<'_>) -> Self {
        Self {
            sieve: Sieve::of(common.iter().map(|&fragment| scramble(fragment))),
            mask: fragments.mask(),
        }
    }

    #[inline]
    fn may_start(&self, fragment: u64) -> bool {
        self.sieve.may_hold(scramble(fragment & self.mask))
    }
}

struct Count {
    fragment: u64,
    /// The strings that have it, and the last of them.
    strings: u32,
    last: u32,
}

/// Offers the fragments that a quorum has, and returns them.
pub(super) fn count(
    ties: &Ties<'_>,
    fragments: Fragments<'_>,
    shorter: Option<&Common>,
) -> Result<Vec<u64>, Stop> {
    let (context, mask) = (ties.context, fragments.mask());
    let (strings, quorum) = (context.layout.string_count(), context.scope.parties());
    let shares = context.workers.count().min(MAX_SHARES);
    context.meter.start(shares * strings)?;
    // While it grows, a table holds up to four slots for each that it fills.
    let max_len = (context.letters.len() / LETTERS_PER_FRAGMENT + context.tuning.free_anchors)
        .min(context.memory.alone() / (4 * size_of::<Count>()));
    let hash = |fragment: u64| scramble(fragment).rotate_left(32);
    let counted = context.workers.map((0..shares).collect(), |share| {
        let (mut table, mut common, mut highest) = (HashTable::<Count>::new(), Vec::new(), 0);
        let mut batch = [(0, 0); BATCH];
        for string in 0..strings {
            context.meter.advance(1)?;
            // A fragment that is in fewer strings than this by now cannot reach the quorum.
            let needed = (quorum + string).saturating_sub(strings);
            let batches = fragments.starts_in(string).flat_map(|starts| {
                let end = starts.end;
                starts.step_by(BATCH).map(move |start| start..end.min(start + BATCH))
            });
            for starts in batches.take_while(move |_| highest >= needed) {
                let mut kept = 0;
                for start in starts {
                    let fragment = context.letters.word_at(start) & mask;
                    let is_ours = ((scramble(fragment) >> 48) as usize * shares) >> 16 == share;
                    batch[kept] = (fragment, start);
                    kept += usize::from(
                        is_ours & shorter.is_none_or(|common| common.may_start(fragment)),
                    );
                }
                for &(fragment, start) in &batch[..kept] {
                    let is_full = table.len() >= max_len / shares;
                    match table.find_mut(hash(fragment), |count| count.fragment == fragment) {
                        Some(count) if count.last != string as u32 => {
                            (count.strings, count.last) = (count.strings + 1, string as u32);
                            highest = highest.max(count.strings as usize);
                            if count.strings as usize == quorum {
                                ties.offer(start, fragments.len, COUNTING);
                                common.push(fragment);
                            }
                        }
                        None if needed == 0 && is_full => return Err(Stop::OverBudget),
                        None if needed == 0 => {
                            let count = Count { fragment, strings: 1, last: string as u32 };
                            table
                                .insert_unique(hash(fragment), count, |count| hash(count.fragment));
                            highest = highest.max(1);
                        }
                        _ => {}
                    }
                }
            }
        }
        context.journal.count_solved(COUNTING, table.len());
        Ok(common)
    });
    Ok(counted.into_iter().collect::<Result<Vec<_>, Stop>>()?.concat())
}
