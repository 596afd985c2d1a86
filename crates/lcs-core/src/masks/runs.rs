//! The stretches of at least 24 letters with a period of at most 8.
//!
//! Every such period has a multiple from 5 to 8, so only those four are tried. With any of them, 16
//! letters in a row equal those one period on. Among these are the eight from a multiple of eight,
//! which fill whole bytes at any width:
//!
//! ```text
//!   0       8       16      24
//!   |....abc|abcabca|bcabcab|cab..      the eight letters from 8 on recur 6 letters later
//! ```

use std::ops::Range;

use lcs_runtime::workers::Workers;
use packed_text::{Letters, PackedText};

pub(super) const MIN_LEN: usize = 24;
const PERIODS: Range<usize> = 5..9;
const BLOCK: usize = 8;
pub(super) const TASK_LEN: usize = 1 << 18;

/// They may overlap. `task_len` is a multiple of [`BLOCK`].
pub(crate) fn find(text: &PackedText, task_len: usize) -> Vec<Range<usize>> {
    let tasks =
        (0..text.len()).step_by(task_len).map(|start| start..text.len().min(start + task_len));
    let found = Workers::for_letters(text.len()).map(tasks.collect(), |task| {
        let (mut runs, mut at) = (Vec::new(), task.start);
        while let Some(block) = next_candidate(text.letters(), at..task.end) {
            at = (block + BLOCK).max(measure(text, block, &task, &mut runs) / BLOCK * BLOCK);
        }
        runs
    });
    found.concat()
}

/// Adds the runs that the block at `start` shows, as far as they are near `task`. Returns a position
/// before which no block shows anything else.
fn measure(
    text: &PackedText,
    start: usize,
    task: &Range<usize>,
    runs: &mut Vec<Range<usize>>,
) -> usize {
    let Some(segment) = text.layout().segment_at(start) else {
        return text.layout().holes_in(start..start + 1).first().map_or(start, |hole| hole.end);
    };
    let (letters, near) = (
        text.letters(),
        segment.start.max(task.start.saturating_sub(MIN_LEN))
            ..segment.end.min(task.end + 2 * MIN_LEN),
    );
    for period in PERIODS.filter(|period| start + period + BLOCK <= near.end) {
        let right = letters.common_prefix(start, start + period, near.end - start - period);
        if right >= BLOCK {
            let left = letters.common_suffix(start, start + period, start - near.start);
            let run = start - left..start + period + right;
            if run.len() >= MIN_LEN {
                // A run with another period overlaps this one by less than both periods together.
                let next = run.end - 2 * BLOCK;
                runs.push(run);
                return next;
            }
        }
    }
    start
}

/// The first block in `starts`, which starts with one, that may recur a period later.
fn next_candidate(letters: &Letters, starts: Range<usize>) -> Option<usize> {
    // With a constant width, the loads and shifts are plain ones.
    match letters.width() {
        2 => next_in_bytes::<2>(letters, starts),
        5 => next_in_bytes::<5>(letters, starts),
        8 => next_in_bytes::<8>(letters, skip_plain_bytes(letters, starts)),
        _ => next_in_words(letters, starts),
    }
}

/// `starts` without its first blocks of bytes that do not recur. It takes many at a time, in vectors, without
/// which a masked search of two source trees takes half as long again.
fn skip_plain_bytes(letters: &Letters, starts: Range<usize>) -> Range<usize> {
    const STEP: usize = 8 * BLOCK;
    #[inline(always)]
    fn recurs(bytes: &[u8; STEP + BLOCK]) -> bool {
        let word =
            |at: usize| u64::from_ne_bytes(*bytes[at..].first_chunk().expect("a block follows"));
        let mut count = 0u64;
        for period in PERIODS {
            for start in (0..STEP).step_by(BLOCK) {
                count += u64::from(word(start) == word(start + period));
            }
        }
        count > 0
    }
    letters.isa().vectorize(
        #[inline(always)]
        || {
            let (bytes, mut start) = (letters.as_bytes(), starts.start);
            while start + STEP < starts.end
                && bytes[start..].first_chunk().is_some_and(|bytes| !recurs(bytes))
            {
                start += STEP;
            }
            start..starts.end
        },
    )
}

fn next_in_words(letters: &Letters, starts: Range<usize>) -> Option<usize> {
    let unused = 64 - (BLOCK * letters.width() as usize).min(64);
    let recurs = |start: usize, period| {
        (letters.word_at(start) ^ letters.word_at(start + period)) << unused == 0
    };
    let end = starts.end.min(letters.len().saturating_sub(BLOCK));
    (starts.start..end)
        .step_by(BLOCK)
        .find(|&start| PERIODS.fold(false, |any, period| any | recurs(start, period)))
}

/// A block is `WIDTH` bytes, and a word has one or more of them as its lanes.
fn next_in_bytes<const WIDTH: usize>(letters: &Letters, starts: Range<usize>) -> Option<usize> {
    let lanes = 8 / WIDTH;
    let lows = (0..lanes).fold(0u64, |lows, lane| lows | 1 << (8 * WIDTH * lane));
    let mut start = starts.start;
    while start < starts.end
        && let Some(bytes) =
            letters.as_bytes().get(start / BLOCK * WIDTH..).and_then(<[u8]>::first_chunk)
    {
        let bits = u128::from_le_bytes(*bytes);
        // The top bit of the lowest lane that is zero gets set, and no lower one.
        let zero_lanes = PERIODS.fold(0, |lanes, period| {
            let difference = bits as u64 ^ (bits >> (period * WIDTH)) as u64;
            lanes | difference.wrapping_sub(lows) & !difference & lows << (8 * WIDTH - 1)
        });
        if zero_lanes != 0 {
            let found = start + zero_lanes.trailing_zeros() as usize / (8 * WIDTH) * BLOCK;
            return (found < starts.end).then_some(found);
        }
        start += lanes * BLOCK;
    }
    next_in_words(letters, start..starts.end)
}
