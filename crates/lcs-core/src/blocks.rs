//! The blocks of a diff: a longest match, and then the same to its left and to its right.
//!
//! Of equally long matches the earliest is taken, so ties would be peeled off one search at a time.
//! After a few in a row, one pass takes all the rest. What is left between them has only shorter
//! matches, so the depth is at most a small multiple of the number of different lengths.

use std::ops::{ControlFlow, Range};

use lcs_engine::{Found, Rolling};
use lcs_runtime::progress::{Observer, Progress};
use packed_text::Letters;
use smallvec::SmallVec;

use crate::answer::{Answer, Match};
use crate::error::Error;
use crate::longest::small;
use crate::narrow::narrowed;
use crate::search::Search;

/// A pass over the ties costs as much as this many searches.
const PATIENCE: usize = 4;
/// A search of fewer letters is over before anyone could want to cancel it.
const OBSERVED_LEN: usize = 100_000;

/// The longest match of `a` and `b`, and then the same on what lies before it in both, and on what
/// lies after it. These are the blocks of Ratcliff and Obershelp's method, in order. Of equally long
/// matches, the earliest in `a` is taken, at its earliest place in `b`.
///
/// ```
/// use std::ops::ControlFlow::Continue;
///
/// let blocks = lcs_core::matching_blocks(&[1, 2, 9, 3, 4, 5], &[1, 2, 3, 4, 5], |_| Continue(()))?;
/// assert!(blocks.iter().map(|block| block.occurrences[0].range()).eq([0..2, 3..6]));
/// # Ok::<(), lcs_core::Error>(())
/// ```
///
/// # Errors
/// If `progress`, which is called as that of a [`Search`], cancels the work.
pub fn matching_blocks(
    a: &[u32],
    b: &[u32],
    progress: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
) -> Result<Vec<Match>, Error> {
    let (observer, mut blocks) = (Observer::new(progress), Vec::new());
    match narrowed(a, b) {
        Some([a, b]) => split([&a, &b], Some(&observer), of_bytes, |block| blocks.push(block)),
        None => split([a, b], Some(&observer), of_tokens, |block| blocks.push(block)),
    }?;
    blocks.sort_unstable_by_key(|block| block.starts());
    Ok(blocks.into_iter().filter_map(Match::of_slices).collect())
}

/// The letters in the [blocks](matching_blocks) of two byte strings. Twice that, over both lengths, is their similarity.
///
/// ```
/// assert_eq!(lcs_core::matching_letters(b"abxcd", b"abcd"), Ok(4));
/// ```
///
/// # Errors
/// As [`Search::run_bytes`].
pub fn matching_letters(a: &[u8], b: &[u8]) -> Result<usize, Error> {
    let mut letters = 0;
    split([a, b], None, of_bytes, |block| letters += block.len).map(|()| letters)
}

fn of_bytes([a, b]: [&[u8]; 2], observer: Option<&Observer>) -> Result<Found, Error> {
    small::search(a, b).map_or_else(|| search(observer).run_bytes(&[a, b]).map(first_match), Ok)
}

fn of_tokens(pair: [&[u32]; 2], observer: Option<&Observer>) -> Result<Found, Error> {
    search(observer).run_tokens(&pair).map(first_match)
}

fn search(observer: Option<&Observer>) -> Search {
    let mut search = Search::new();
    search.options.observer = observer.cloned();
    search
}

fn first_match(answer: Answer) -> Found {
    let starts = |found: &Match| [0, 1].map(|side| found.occurrences[side].start as usize);
    answer
        .matches
        .first()
        .map_or(Found::default(), |found| Found::new(starts(found), found.length as usize))
}

/// Parts of both strings that are still to be matched.
struct Gap {
    sides: [Range<usize>; 2],
    streak: Streak,
}

/// The length of the block just before a gap, and how many blocks in a row have had that.
#[derive(Default)]
struct Streak {
    len: usize,
    count: usize,
}

/// Hands the blocks to `each`, in no order.
fn split<T: Copy + Eq + Into<u32>>(
    strings: [&[T]; 2],
    observer: Option<&Observer>,
    longest: impl Fn([&[T]; 2], Option<&Observer>) -> Result<Found, Error>,
    mut each: impl FnMut(Found),
) -> Result<(), Error> {
    let mut gaps = SmallVec::<[Gap; 8]>::new();
    gaps.push(Gap { sides: strings.map(|string| 0..string.len()), streak: Streak::default() });
    while let Some(Gap { mut sides, streak }) = gaps.pop() {
        if sides.iter().any(Range::is_empty) {
            continue;
        }
        let (done, total) = (sides[0].start as u64, strings[0].len() as u64);
        if observer.is_some_and(|observer| observer.notify(1, done, total).is_break()) {
            return Err(Error::Cancelled);
        }
        let (pair, origins) = (
            [0, 1].map(|side| &strings[side][sides[side].clone()]),
            sides.clone().map(|side| side.start),
        );
        let found =
            longest(pair, observer.filter(|_| pair[0].len() + pair[1].len() >= OBSERVED_LEN))?;
        let len @ 1.. = found.len else { continue };
        let count = if len == streak.len { streak.count + 1 } else { 1 };
        let all = if count < PATIENCE { &[found.starts()][..] } else { &ties(pair, len) };
        let before = gaps.len();
        for starts in all {
            let starts = [0, 1].map(|side| origins[side] + starts[side]);
            each(Found::new(starts, len));
            gaps.push(Gap {
                sides: [0, 1].map(|side| sides[side].start..starts[side]),
                streak: Streak::default(),
            });
            sides = [0, 1].map(|side| starts[side] + len..sides[side].end);
        }
        gaps.push(Gap { sides, streak: Streak { len, count } });
        // They are taken from left to right.
        gaps[before..].reverse();
    }
    Ok(())
}

/// The starts of the earliest match of `len` letters, of the earliest after that in both strings, and so on.
fn ties<T: Copy + Eq + Into<u32>>([a, b]: [&[T]; 2], len: usize) -> Vec<[usize; 2]> {
    let windows = |string: &[T]| {
        let codes = string.iter().map(|&letter| letter.into());
        let letters = Letters::from_codes(8 * size_of::<T>() as u32, codes);
        let hashed = Rolling::new(len).hashes(&letters, 0..string.len() + 1 - len);
        Vec::from_iter(hashed.map(|(start, hash)| (hash, start)))
    };
    let (mut index, mut found, mut free) = (windows(b), Vec::new(), [0, 0]);
    index.sort_unstable();
    for (hash, i) in windows(a) {
        if i < free[0] {
            continue;
        }
        let later = &index[index.partition_point(|&window| window < (hash, free[1]))..];
        let mut alike = later.iter().take_while(|window| window.0 == hash);
        if let Some(&(_, j)) = alike.find(|&&(_, j)| a[i..i + len] == b[j..j + len]) {
            found.push([i, j]);
            free = [i + len, j + len];
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow::{Break, Continue};
    use std::ops::Range;
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use proptest::collection::vec;

    use super::matching_blocks;

    fn by_brute_force(a: &[u32], b: &[u32], [x, y]: [Range<usize>; 2]) -> Vec<[usize; 3]> {
        let len = |i, j| a[i..x.end].iter().zip(&b[j..y.end]).take_while(|(p, q)| p == q).count();
        let all = x.clone().flat_map(|i| y.clone().map(move |j| [i, j, len(i, j)]));
        let Some([i, j, len]) = all.rev().filter(|block| block[2] > 0).max_by_key(|block| block[2])
        else {
            return Vec::new();
        };
        let before = by_brute_force(a, b, [x.start..i, y.start..j]);
        [before, vec![[i, j, len]], by_brute_force(a, b, [i + len..x.end, j + len..y.end])].concat()
    }

    #[test]
    fn blocks_are_those_of_brute_force() {
        let string = || vec(0..4u32, 0..50);
        testkit::check(400, (string(), string(), 0..4usize, 0..2u32), |(a, b, step, is_wide)| {
            // A letter that only one has, at every few places, makes long streaks of ties.
            let cut = |(at, token)| if step > 0 && at % (step + 1) == 0 { 1000 } else { token };
            let a =
                Vec::from_iter(a.into_iter().chain((0..300 * is_wide).map(|token| token + 2000)));
            let b = Vec::from_iter(b.into_iter().enumerate().map(cut));
            let blocks = matching_blocks(&a, &b, |_| Continue(())).unwrap();
            let blocks = blocks.iter().map(|block| {
                [block.occurrences[0].start, block.occurrences[1].start, block.length]
                    .map(|it| it as usize)
            });
            let expected = by_brute_force(&a, &b, [0..a.len(), 0..b.len()]);
            assert_eq!(Vec::from_iter(blocks), expected);
            if let Some([a, b]) = super::narrowed(&a, &b) {
                assert_eq!(
                    super::matching_letters(&a, &b),
                    Ok(expected.iter().map(|it| it[2]).sum())
                );
            }
        });
    }

    #[test]
    fn ties_take_one_pass_and_the_work_can_be_cancelled() {
        let (a, b) = (vec![1; 3000], [1, 1, 2].repeat(1000));
        let searches = Arc::new(AtomicUsize::new(0));
        let counted = Arc::clone(&searches);
        let blocks = matching_blocks(&a, &b, move |_| Continue(_ = counted.fetch_add(1, Relaxed)));
        assert_eq!((blocks.unwrap().len(), searches.load(Relaxed)), (1000, super::PATIENCE + 1));
        assert_eq!(matching_blocks(&a, &b, |_| Break(())), Err(crate::Error::Cancelled));
    }
}
