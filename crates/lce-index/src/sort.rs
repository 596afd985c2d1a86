//! Sorting strings that may share very long prefixes.
//!
//! A first pass sorts by one word. Strings that tie are then each compared with one pivot, and
//! sorted by where they leave it and by the word that follows there. That settles everything along
//! the pivot's path in the trie at once, so a string meets O(log n) pivots in expectation, however
//! long the common prefixes are. A pass is a radix sort, unless several threads share it.

use lcs_runtime::memory::LOOKAHEAD;
use lcs_runtime::workers::Workers;
use packed_text::hash;
use rayon::prelude::*;

use crate::{RangeMin, radix_sort};

/// Lists shorter than this are sorted by one thread.
const PARALLEL_FROM: usize = 4096;

/// Numbered strings that can be compared without being spelled out.
pub trait StringSet: Sync {
    /// The number of strings.
    fn count(&self) -> usize;

    /// Bits per letter, at most 64.
    fn width(&self) -> u32;

    /// The length of a string.
    fn len(&self, item: usize) -> usize;

    /// The length of the common prefix of two strings, whose first `known` letters are equal.
    fn common_prefix(&self, a: usize, b: usize, known: usize) -> usize;

    /// The `count` letters of a string from `depth` on: the first in the top bits, the rest zero.
    fn sort_key(&self, item: usize, depth: usize, count: usize) -> u64;

    /// May start loading a string that is about to be read.
    fn prefetch(&self, _item: usize) {}
}

/// Strings in lexicographic order, with the common prefixes of neighbours.
/// This is a compacted trie in its most compact form.
///
/// ```
/// let sorted = lce_index::SortedStrings::of_bytes(&["cat", "ant", "car"]);
/// assert_eq!((sorted.order(), sorted.lcps()), (&[1, 2, 0][..], &[0, 0, 2][..]));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SortedStrings {
    order: Vec<u32>,
    lcps: Vec<usize>,
    lengths: Vec<usize>,
}

impl SortedStrings {
    /// Sorts `strings`. Equal ones keep their order.
    ///
    /// # Panics
    /// If there are 2^32 strings or more.
    pub fn of(strings: &impl StringSet, workers: Workers) -> Self {
        let count = u32::try_from(strings.count()).expect("fewer than 2^32 strings");
        let mut entries: Vec<Entry> =
            (0..count).map(|item| Entry { item, ..Entry::default() }).collect();
        let mut lcps = vec![0; entries.len()];
        let sorter = Sorter { strings, per_word: 64 / strings.width() as usize, workers };
        sorter.sort(&mut entries, lcps.get_mut(1..).unwrap_or_default(), 0);
        let order: Vec<u32> = entries.iter().map(|entry| entry.item).collect();
        drop(entries);
        let lengths = order.iter().map(|&item| strings.len(item as usize)).collect();
        Self { order, lcps, lengths }
    }

    /// Sorts strings that are spelled out.
    pub fn of_bytes<S: AsRef<[u8]> + Sync>(strings: &[S]) -> Self {
        Self::of(&ByteStrings(strings), Workers::Inline)
    }

    /// Sorts prefixes of one string, which their lengths are enough for.
    pub fn of_prefixes(lengths: &[usize]) -> Self {
        let mut order: Vec<u32> = (0..).take(lengths.len()).collect();
        radix_sort(&mut order, &mut Vec::new(), |&item| lengths[item as usize] as u64);
        let lengths: Vec<usize> = order.iter().map(|&item| lengths[item as usize]).collect();
        let lcps = [0].iter().chain(&lengths).take(lengths.len()).copied().collect();
        Self { order, lcps, lengths }
    }

    /// Takes strings that are sorted already. The three lists are those that the getters return,
    /// and only their lengths are checked. It is for the other crates of the workspace.
    ///
    /// # Panics
    /// If they differ in length.
    #[doc(hidden)]
    pub fn from_parts(order: Vec<u32>, lcps: Vec<usize>, lengths: Vec<usize>) -> Self {
        assert!(order.len() == lcps.len() && order.len() == lengths.len());
        Self { order, lcps, lengths }
    }

    /// The order of a new list, whose `i`th string is the one at `ranks[i]` in this order.
    /// `lcps` must index [`SortedStrings::lcps`].
    pub fn select(&self, ranks: &[u32], lcps: &RangeMin) -> Self {
        let mut order: Vec<u32> = (0..).take(ranks.len()).collect();
        radix_sort(&mut order, &mut Vec::new(), |&item| ranks[item as usize].into());
        let rank = |&item: &u32| ranks[item as usize] as usize;
        let lengths = order.iter().map(|item| self.lengths[rank(item)]).collect();
        let between = order.windows(2).map(|pair| {
            lcps.min(rank(&pair[0]) + 1..rank(&pair[1]) + 1).min(self.lengths[rank(&pair[0])])
        });
        Self { lcps: std::iter::once(0).chain(between).take(ranks.len()).collect(), order, lengths }
    }

    /// The number of strings.
    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// Whether there are no strings.
    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// The number of the string at each rank.
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// For each rank, the common prefix with the rank before; zero for the first.
    pub fn lcps(&self) -> &[usize] {
        &self.lcps
    }

    /// The length of the string at each rank.
    pub fn lengths(&self) -> &[usize] {
        &self.lengths
    }

    /// The rank of each string: the inverse of [`SortedStrings::order`].
    pub fn ranks(&self) -> Vec<u32> {
        let mut ranks = vec![0; self.len()];
        self.order.iter().zip(0..).for_each(|(&item, rank)| ranks[item as usize] = rank);
        ranks
    }
}

/// A string as one pass sees it. The fields are in the order in which they decide.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// Where the string leaves the pivot: that depth if it is not the greater, else its complement.
    branch: usize,
    /// The letters from there on, and how many of them there are.
    key: u64,
    key_len: u32,
    item: u32,
}

impl Entry {
    fn depth(&self) -> usize {
        self.branch.min(!self.branch)
    }
}

/// Sorts entries that are in the order of their items, one field after the other.
fn sort_by_radix(entries: &mut [Entry]) {
    let scratch = &mut Vec::new();
    radix_sort(entries, scratch, |entry| entry.branch as u64);
    for branch in entries.chunk_by_mut(|a, b| a.branch == b.branch) {
        radix_sort(branch, scratch, |entry| entry.key);
        for equal in branch.chunk_by_mut(|a, b| a.key == b.key).filter(|equal| equal.len() > 1) {
            radix_sort(equal, scratch, |entry| entry.key_len.into());
        }
    }
}

struct Sorter<'a, S> {
    strings: &'a S,
    per_word: usize,
    workers: Workers,
}

impl<S: StringSet> Sorter<'_, S> {
    /// Sorts entries that share `known` letters. `lcps[i]` lies between entries `i` and `i + 1`.
    fn sort(&self, entries: &mut [Entry], lcps: &mut [usize], known: usize) {
        let scattered = (hash::scramble((entries.len() ^ known) as u64) >> 32) as usize;
        let pivot = (known > 0).then(|| entries[scattered % entries.len()].item as usize);
        let describe = |entry: &mut Entry| *entry = self.describe(entry.item, pivot, known);
        let parallel = entries.len() >= PARALLEL_FROM && self.workers.count() > 1;
        if parallel {
            entries.par_iter_mut().for_each(describe);
            entries.par_sort_unstable();
        } else {
            for index in 0..entries.len() {
                if let Some(coming) = entries.get(index + LOOKAHEAD) {
                    self.strings.prefetch(coming.item as usize);
                }
                describe(&mut entries[index]);
            }
            sort_by_radix(entries);
        }
        for (lcp, pair) in lcps.iter_mut().zip(entries.windows(2)) {
            *lcp = self.lcp(&pair[0], &pair[1]);
        }

        let tied = |a: &Entry, b: &Entry| {
            (a.branch, a.key) == (b.branch, b.key) && a.key_len as usize == self.per_word
        };
        let mut lcps = lcps;
        let ties = entries.chunk_by_mut(tied).filter_map(|class| {
            let inner = lcps.split_off_mut(..class.len() - 1)?;
            lcps.split_off_first_mut();
            (class.len() > 1).then_some((class, inner))
        });
        let refine = |(class, lcps): (&mut [Entry], &mut [usize])| {
            self.sort(class, lcps, class[0].depth() + self.per_word);
        };
        if parallel {
            ties.collect::<Vec<_>>().into_par_iter().for_each(refine);
        } else {
            ties.for_each(refine);
        }
    }

    #[inline]
    fn describe(&self, item: u32, pivot: Option<usize>, known: usize) -> Entry {
        let (strings, index) = (self.strings, item as usize);
        let len = strings.len(index);
        let depth = match pivot {
            None => 0,
            Some(pivot) if pivot == index => len,
            Some(pivot) => strings.common_prefix(index, pivot, known),
        };
        let key_len = self.per_word.min(len - depth);
        let key = strings.sort_key(index, depth, key_len);
        let is_greater = pivot.is_some_and(|pivot| {
            depth < len && (depth == strings.len(pivot) || key > strings.sort_key(pivot, depth, 1))
        });
        Entry {
            branch: if is_greater { !depth } else { depth },
            key,
            key_len: key_len as u32,
            item,
        }
    }

    /// The common prefix of two entries, as far as this pass has looked.
    #[inline]
    fn lcp(&self, a: &Entry, b: &Entry) -> usize {
        if a.branch != b.branch {
            return a.depth().min(b.depth());
        }
        let equal = (a.key ^ b.key).leading_zeros() / self.strings.width();
        a.depth() + equal.min(a.key_len).min(b.key_len) as usize
    }
}

struct ByteStrings<'a, S>(&'a [S]);

impl<S: AsRef<[u8]> + Sync> StringSet for ByteStrings<'_, S> {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn width(&self) -> u32 {
        8
    }

    fn len(&self, item: usize) -> usize {
        self.0[item].as_ref().len()
    }

    fn common_prefix(&self, a: usize, b: usize, known: usize) -> usize {
        let [a, b] = [a, b].map(|item| &self.0[item].as_ref()[known..]);
        known + a.iter().zip(b).take_while(|(x, y)| x == y).count()
    }

    fn sort_key(&self, item: usize, depth: usize, count: usize) -> u64 {
        let mut bytes = [0; 8];
        bytes[..count].copy_from_slice(&self.0[item].as_ref()[depth..depth + count]);
        u64::from_be_bytes(bytes)
    }
}
