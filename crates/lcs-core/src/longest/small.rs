//! Two short byte strings, for which packing and planning would cost more than the search.

use lcs_engine::Found;
use packed_text::{Isa, hash};

use crate::answer::{Match, Occurrence, Strand};

/// Positions fit in 16 bits, and the index in the second-level cache.
const MAX_LEN: usize = 30_000;
/// Up to this many pairs of letters, a table of them all beats a round of the general search.
const MAX_CELLS: usize = 2_000_000;

pub(crate) fn into_match(found: Found) -> Option<Match> {
    let occurrence = |string: usize| {
        let start = found.starts()[string] as u64;
        Occurrence {
            string,
            record: 0,
            start,
            end: start + found.len as u64,
            strand: Strand::Forward,
        }
    };
    (found.len > 0).then(|| Match::exact(found.len, vec![occurrence(0), occurrence(1)]))
}

/// `None` if the strings are too long, or too repetitive for their length.
pub(crate) fn search(a: &[u8], b: &[u8]) -> Option<Found> {
    if a.len().max(b.len()) > MAX_LEN {
        return None;
    }
    if a.len().max(b.len()) <= u64::BITS as usize {
        return Some(by_bits(a, b));
    }
    by_index(a, b).or_else(|| (a.len() * b.len() <= MAX_CELLS).then(|| by_table(a, b)))
}

/// Bit `j` of row `i` says whether the `len` letters at `i` and at `j` are equal, for growing `len`.
pub(crate) fn by_bits(a: &[u8], b: &[u8]) -> Found {
    // A letter is two halves, which keeps the tables of places small enough to clear for free.
    let (mut low, mut high) = ([0u64; 16], [0u64; 16]);
    for (place, &letter) in b.iter().enumerate() {
        low[usize::from(letter % 16)] |= 1 << place;
        high[usize::from(letter / 16)] |= 1 << place;
    }
    let mut rows = [0; 64];
    let mut rows = &mut rows[..a.len()];
    rows.iter_mut().zip(a).for_each(|(row, &letter)| {
        *row = low[usize::from(letter % 16)] & high[usize::from(letter / 16)]
    });
    let mut found = Found::default();
    while let Some(first) = rows.iter().position(|&row| row != 0) {
        let skipped = a.len() - found.len - rows.len();
        found = Found::new([skipped + first, rows[first].trailing_zeros() as usize], found.len + 1);
        rows = &mut rows[first..];
        (1..rows.len()).for_each(|next| rows[next - 1] &= rows[next] >> 1);
        rows.split_off_last_mut();
    }
    found
}

/// Indexes every key of `b`, and looks up as few of `a` as the best length so far allows.
/// Gives up if too many keys are equal.
pub(crate) fn by_index(a: &[u8], b: &[u8]) -> Option<Found> {
    const NONE: u16 = u16::MAX;
    let sample = b.iter().take(64).fold(0u64, |seen, letter| seen | 1 << (letter % 64));
    let slot_bits = (b.len() + 1).ilog2() + 2;
    // About one look-up in two meets a key by chance.
    let mut key_len =
        ((2 * slot_bits).div_ceil(sample.count_ones().max(2).pow(2).ilog2()) as usize).min(8);
    // Beyond this many steps, the table or the general search is faster.
    let mut budget = 16 * (a.len() + b.len());
    let mut links = vec![NONE; (1 << slot_bits) + b.len()];
    let (heads, links) = links.split_at_mut(1 << slot_bits);
    while key_len > 0 {
        let slot = |string: &[u8], at: usize| {
            let word = match string[at..].first_chunk() {
                Some(&bytes) => u64::from_le_bytes(bytes),
                None => {
                    string[at..].iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
                }
            };
            let key = word & u64::MAX >> (64 - 8 * key_len);
            (hash::scramble(key) >> (64 - slot_bits)) as usize
        };
        for at in 0..(b.len() + 1).saturating_sub(key_len) {
            links[at] = std::mem::replace(&mut heads[slot(b, at)], at as u16);
        }
        let (mut best, mut i) = (Found::default(), 0);
        while i + key_len <= a.len() {
            let mut next = heads[slot(a, i)];
            while next != NONE {
                let j = usize::from(next);
                let left = a[..i]
                    .iter()
                    .rev()
                    .zip(b[..j].iter().rev())
                    .take_while(|(x, y)| x == y)
                    .count();
                let right = a[i..].iter().zip(&b[j..]).take_while(|(x, y)| x == y).count();
                best = best.max(Found::new([i - left, j - left], left + right));
                budget = budget.checked_sub(2 + left + right)?;
                next = links[j];
            }
            i += best.len.saturating_sub(key_len) + 1;
        }
        if best.len >= key_len {
            return Some(best);
        }
        heads.fill(NONE);
        key_len = best.len.max(key_len / 2);
    }
    Some(Found::default())
}

/// The textbook table of common suffixes, a row at a time.
pub(crate) fn by_table(a: &[u8], b: &[u8]) -> Found {
    let mut cells = vec![0u16; 2 * (b.len() + 1)];
    Isa::best().vectorize(
        #[inline(always)]
        || {
            let (mut above, mut row) = cells.split_at_mut(b.len() + 1);
            let mut best = Found::default();
            for (i, x) in a.iter().enumerate() {
                let mut longest = 0;
                for ((cell, diagonal), y) in row[1..].iter_mut().zip(&*above).zip(b) {
                    *cell = if x == y { diagonal + 1 } else { 0 };
                    longest = longest.max(*cell);
                }
                if usize::from(longest) > best.len {
                    let (len, end) = (
                        usize::from(longest),
                        row.iter().position(|&cell| cell == longest).unwrap_or(0),
                    );
                    best = Found::new([i + 1 - len, end - len], len);
                }
                std::mem::swap(&mut above, &mut row);
            }
            best
        },
    )
}
