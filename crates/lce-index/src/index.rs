//! The constant-time index, after Kempa and Kociumaka.
//!
//! The suffixes that start in a tau-synchronising set are sorted, and a range-minimum structure
//! gives the common prefix of any two. A query compares `3 * tau` letters directly. If they agree,
//! both positions reach their next synchronising position after the same distance, or else both
//! lie in runs of one period, and the extension ends with the shorter run.
//!
//! A synchronising set of a text, mirrored, is one of the reversed text. So the same structure
//! serves both directions, over *offsets* counted from the side where reading starts.

use lcs_runtime::workers::Workers;
use libsais::SuffixArrayConstruction;
use packed_text::{Direction, Letters};
use sync_sets::Synchronizer;

use crate::fragments::Fragments;
use crate::{Fragment, RangeMin, SortedStrings};

/// Exact longest common extensions, for `3 * tau` letters compared and about six cache misses.
///
/// ```
/// use packed_text::{Direction, PackedText, workers::Workers};
///
/// let text = PackedText::from_bytes(&["abracadabra"]);
/// let index = lce_index::LceIndex::new(text.letters(), 2, Workers::Inline);
/// assert_eq!(index.extension(Direction::Backward, 4, 11), 4);
/// ```
#[derive(Clone, Debug)]
pub struct LceIndex<'a> {
    letters: &'a Letters,
    tables: Tables,
}

impl<'a> LceIndex<'a> {
    /// Builds the index. A larger `tau` makes it smaller and its queries slower; 512 suits most texts.
    ///
    /// # Panics
    /// If `tau` is zero, or so small for the text that 2^31 positions are sampled.
    pub fn new(letters: &'a Letters, tau: usize, workers: Workers) -> Self {
        Self { letters, tables: Tables::new(letters, tau, workers) }
    }

    /// How many letters agree when the text is read from `a` and from `b` in `direction`.
    pub fn extension(&self, direction: Direction, a: usize, b: usize) -> usize {
        self.tables.extension(self.letters, direction, a, b)
    }

    /// The bytes held on the heap.
    pub fn heap_size(&self) -> usize {
        self.tables.forward.heap_size() + self.tables.backward.heap_size()
    }
}

/// The index without its text.
#[derive(Clone, Debug)]
pub(crate) struct Tables {
    forward: OneWay,
    backward: OneWay,
}

impl Tables {
    pub(crate) fn new(letters: &Letters, tau: usize, workers: Workers) -> Self {
        let tau = tau.min(letters.len() + 1);
        let positions = Synchronizer::new(tau).positions(letters, workers);
        let mirrored = positions.iter().rev().map(|at| letters.len() - 2 * tau - at).collect();
        let (forward, backward) = workers.join(
            || OneWay::new(View { letters, direction: Direction::Forward }, tau, positions),
            || OneWay::new(View { letters, direction: Direction::Backward }, tau, mirrored),
        );
        Self { forward, backward }
    }

    pub(crate) fn extension(
        &self,
        letters: &Letters,
        direction: Direction,
        a: usize,
        b: usize,
    ) -> usize {
        let way = if direction == Direction::Forward { &self.forward } else { &self.backward };
        let view = View { letters, direction };
        way.extension(view, view.flip(a), view.flip(b))
    }
}

/// The text as it reads in one direction.
#[derive(Clone, Copy, Debug)]
struct View<'a> {
    letters: &'a Letters,
    direction: Direction,
}

impl View<'_> {
    /// Turns an offset into a position, and back.
    fn flip(self, at: usize) -> usize {
        if self.direction == Direction::Forward { at } else { self.letters.len() - at }
    }

    fn common(self, a: usize, b: usize, limit: usize) -> usize {
        let limit = limit.min(self.letters.len() - a.max(b));
        self.letters.common(self.direction, self.flip(a), self.flip(b), limit)
    }
}

#[derive(Clone, Debug)]
struct OneWay {
    tau: usize,
    /// The synchronising offsets.
    starts: Vec<usize>,
    /// How many of them lie before each multiple of `4 * tau`.
    directory: Vec<u32>,
    ranks: Vec<u32>,
    lcps: RangeMin,
}

impl OneWay {
    fn new(view: View<'_>, tau: usize, starts: Vec<usize>) -> Self {
        let order = sort_suffixes(view, tau, &starts);
        let mut ranks = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&index, rank)| ranks[index as usize] = rank);

        // As in Kasai's method: if a suffix shares its next synchronising position, and that one's
        // context, with its neighbour, the next suffix inherits what is left of the common prefix.
        let mut lcps = vec![0; order.len()];
        let mut known_end = 0;
        for (&start, &rank) in starts.iter().zip(&ranks) {
            let Some(before) = (rank as usize).checked_sub(1) else { continue };
            let other = starts[order[before] as usize];
            let known = if known_end >= start + 2 * tau { known_end - start } else { 0 };
            lcps[rank as usize] = known + view.common(start + known, other + known, usize::MAX);
            known_end = start + lcps[rank as usize];
        }

        let mut passed = 0;
        let directory = (0..view.letters.len() / (4 * tau) + 2).map(|bucket| {
            passed += starts[passed..].iter().take_while(|&&at| at < bucket * 4 * tau).count();
            passed as u32
        });
        Self { tau, directory: directory.collect(), starts, ranks, lcps: RangeMin::new(lcps) }
    }

    fn extension(&self, view: View<'_>, a: usize, b: usize) -> usize {
        let (len, tau) = (view.letters.len(), self.tau);
        if a == b {
            return len - a;
        }
        let direct = view.common(a, b, 3 * tau);
        if direct < 3 * tau {
            return direct;
        }
        let [next_a, next_b] = [a, b].map(|at| self.successor(at));
        // With no successor the text ends in a run, as if one stood just past the last allowed place.
        let distance =
            |next: usize, at: usize| self.starts.get(next).map_or(len + 1 - 2 * tau, |&s| s) - at;
        let (to_a, to_b) = (distance(next_a, a), distance(next_b, b));
        match (self.ranks.get(next_a), self.ranks.get(next_b)) {
            (Some(&x), Some(&y)) if to_a == to_b => {
                to_a + self.lcps.min(x.min(y) as usize + 1..x.max(y) as usize + 1)
            }
            _ => to_a.min(to_b) + 2 * tau - 1,
        }
    }

    /// The index of the first synchronising offset that is not before `at`.
    fn successor(&self, at: usize) -> usize {
        let bucket = at / (4 * self.tau);
        let (first, end) = (self.directory[bucket] as usize, self.directory[bucket + 1] as usize);
        first + self.starts[first..end].partition_point(|&start| start < at)
    }

    fn heap_size(&self) -> usize {
        let tables = size_of_val(&self.directory[..]) + size_of_val(&self.ranks[..]);
        size_of_val(&self.starts[..]) + tables + self.lcps.heap_size()
    }
}

/// The indices of `starts` in the order of their suffixes.
///
/// Each start is named by the letters up to the end of the next one's context. By consistency no
/// such piece but the last is a prefix of another, so the suffixes sort as their names do.
fn sort_suffixes(view: View<'_>, tau: usize, starts: &[usize]) -> Vec<i32> {
    let View { letters, direction } = view;
    if starts.len() < 2 {
        return vec![0; starts.len()];
    }
    let ends = starts[1..].iter().map(|next| next + 2 * tau).chain([letters.len()]);
    let pieces = starts
        .iter()
        .zip(ends)
        .map(|(&at, end)| Fragment { position: view.flip(at), len: end - at });
    let common = |a, b, limit| letters.common(direction, a, b, limit);
    let pieces = Fragments { letters, direction, fragments: &pieces.collect::<Vec<_>>(), common };
    let sorted = SortedStrings::of(&pieces, Workers::Inline);

    let mut names = vec![0i32; starts.len()];
    let mut name = -1;
    for ((&item, &lcp), &len) in sorted.order().iter().zip(sorted.lcps()).zip(sorted.lengths()) {
        name += i32::from(lcp < len);
        names[item as usize] = name;
    }
    let construction = SuffixArrayConstruction::for_text_mut(&mut names).in_owned_buffer32();
    construction.single_threaded().run().expect("names are dense and fewer than 2^31").into_vec()
}
