//! The blocks of a diff: a longest match, and then the same to its left and to its right.
//!
//! Of equally long matches the earliest is taken, so ties would be peeled off one search at a time.
//! After a few in a row, one pass takes all the rest. What is left between them has only shorter
//! matches, so the depth is at most a small multiple of the number of different lengths.

use std::ops::{ControlFlow, Range};

use lcs_engine::{Found, Rolling};
use lcs_runtime::progress::Progress;
use packed_text::Letters;

use crate::answer::{Answer, Match};
use crate::error::Error;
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
    let search = &Search::new().progress(progress);
    let mut blocks = match narrowed(a, b) {
        Some([a, b]) => split([&a, &b], search, |search, pair| search.run_bytes(pair)),
        None => split([a, b], search, |search, pair| search.run_tokens(pair)),
    }?;
    blocks.sort_unstable_by_key(|block| block.starts());
    Ok(blocks.into_iter().filter_map(Match::of_slices).collect())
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

fn split<T: Copy + Eq + Into<u32>>(
    strings: [&[T]; 2],
    observed: &Search,
    run: impl Fn(&Search, &[&[T]]) -> Result<Answer, Error>,
) -> Result<Vec<Found>, Error> {
    let mut gaps =
        vec![Gap { sides: strings.map(|string| 0..string.len()), streak: Streak::default() }];
    let (mut blocks, plain) = (Vec::new(), Search::new());
    while let Some(Gap { mut sides, streak }) = gaps.pop() {
        if sides.iter().any(Range::is_empty) {
            continue;
        }
        let (done, total) = (sides[0].start as u64, strings[0].len() as u64);
        if observed
            .options
            .observer
            .iter()
            .any(|observer| observer.notify(1, done, total).is_break())
        {
            return Err(Error::Cancelled);
        }
        let (pair, origins) = (
            [0, 1].map(|side| &strings[side][sides[side].clone()]),
            sides.clone().map(|side| side.start),
        );
        let search = if pair[0].len() + pair[1].len() < OBSERVED_LEN { &plain } else { observed };
        let Some(longest) = run(search, &pair)?.matches.pop() else { continue };
        let len = longest.length as usize;
        let count = if len == streak.len { streak.count + 1 } else { 1 };
        let first = [0, 1].map(|side| longest.occurrences[side].start as usize);
        let found = if count < PATIENCE { vec![first] } else { ties(pair, len) };

        let mut before = Vec::with_capacity(found.len());
        for starts in found {
            let starts = [0, 1].map(|side| origins[side] + starts[side]);
            blocks.push(Found::new(starts, len));
            before.push(Gap {
                sides: [0, 1].map(|side| sides[side].start..starts[side]),
                streak: Streak::default(),
            });
            sides = [0, 1].map(|side| starts[side] + len..sides[side].end);
        }
        gaps.push(Gap { sides, streak: Streak { len, count } });
        gaps.extend(before.into_iter().rev());
    }
    Ok(blocks)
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
            assert_eq!(Vec::from_iter(blocks), by_brute_force(&a, &b, [0..a.len(), 0..b.len()]));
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
