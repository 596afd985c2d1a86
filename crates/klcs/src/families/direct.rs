//! Finishing a small set pair by pair, which is cheaper than its last few levels of copies.

use packed_text::counts::Counted;

use super::best::Best;
use super::modified::{Modified, Sources};
use super::pivot::Pivot;

/// A word of a string's letters, and those of them that it must share with a partner.
#[derive(Clone, Copy)]
struct Probe {
    key: u64,
    needed: u64,
    source: u32,
}

#[derive(Default)]
pub(super) struct Direct {
    families: [Vec<Probe>; 2],
}

impl Direct {
    /// Offers each pair of `set` that may reach what is wanted with `k` more mismatches. The other
    /// string of a source adds `others[source]` at most.
    pub(super) fn compare(
        &mut self,
        sources: &Sources<'_>,
        (set, pivot): (&[Modified], &Pivot),
        k: usize,
        others: &[u32],
        best: &mut Best<'_>,
    ) {
        let letters = sources.ruler.text.letters();
        let top_letters = |count: usize| {
            !u64::MAX.unbounded_shr(count.min(letters.per_word()) as u32 * letters.width())
        };
        let depth = set[1..].iter().map(|string| string.lcp).min().unwrap_or(0);
        let pivot_key = pivot.key(sources, depth);
        self.families.iter_mut().for_each(Vec::clear);
        for &Modified { source, changes_end, .. } in set {
            let changed = top_letters(changes_end.saturating_sub(depth) as usize);
            let key = pivot_key & changed | sources.key(sources.suffix(source, depth)) & !changed;
            let needed = top_letters(
                best.wanted.saturating_sub(others[source as usize] as usize + depth as usize),
            );
            self.families[sources.family(source) as usize].push(Probe { key, needed, source });
        }

        let counted = Counted::first(letters.per_word(), letters.width() as usize);
        let [firsts, seconds] = &self.families;
        letters.isa().vectorize(
            #[inline(always)]
            || {
                for a in firsts {
                    for b in seconds {
                        let difference = (a.key ^ b.key) & (a.needed | b.needed);
                        if counted.differing(difference, 0) <= k as u64 {
                            best.offer([a.source, b.source]);
                        }
                    }
                }
            },
        );
    }
}
