//! Two short byte strings, for which packing and planning would cost more than the search.

use lcs_engine::Found;
use lcs_runtime::Isa;
use packed_text::hash;

/// Positions fit in 16 bits, and the index in the second-level cache.
const MAX_LEN: usize = 30_000;
/// Up to this many pairs of letters, a table of them all beats a round of the general search.
const MAX_CELLS: usize = 2_000_000;
/// An index of up to this many entries lives on the stack. That serves strings of under 255 letters,
/// whose search is so short that a call to the allocator shows.
const STACKED_LINKS: usize = 4096 + 256;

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
    let sample = b.iter().take(32).fold(0u64, |seen, letter| seen | 1 << (letter % 64));
    // A slot that is taken by another key costs a wrong guess of a branch, and an empty one next to nothing.
    let slot_bits = (b.len() + 1).ilog2() + if b.len() < 1000 { 5 } else { 2 };
    // Few look-ups meet a key by chance. Among many different letters, some are far more common.
    let (bits, different) = ((b.len() + 1).ilog2() + 2, sample.count_ones().max(2));
    let by_chance = (2 * bits).div_ceil(different.pow(2).ilog2()) + u32::from(different > 8);
    let mut key_len = by_chance.min(8) as usize;
    // Beyond this many steps, the table or the general search is faster.
    let mut budget = 16 * (a.len() + b.len());
    let (mut on_stack, mut on_heap);
    let links = match (1 << slot_bits) + b.len() {
        ..=STACKED_LINKS => {
            on_stack = [NONE; STACKED_LINKS];
            &mut on_stack[..]
        }
        len => {
            on_heap = vec![NONE; len];
            &mut on_heap[..]
        }
    };
    let (heads, links) = links.split_at_mut(1 << slot_bits);
    while key_len > 0 {
        // The shift drops the letters beyond the key.
        let factor = hash::scramble(1 << (64 - 8 * key_len));
        let slot_of = |word: u64| (word.wrapping_mul(factor) >> (64 - slot_bits)) as usize;
        let slot = |string: &[u8], at: usize| slot_of(word_at(string, at));
        // A load may have to wait for the addresses of all earlier stores, so eight keys are hashed first.
        let mut indexed = 0;
        while let Some(letters) = b[indexed..].first_chunk::<16>() {
            let slots: [usize; 8] = std::array::from_fn(|at| slot(letters, at));
            for (link, slot) in links[indexed..][..8].iter_mut().zip(slots) {
                *link = std::mem::replace(&mut heads[slot], indexed as u16);
                indexed += 1;
            }
        }
        for at in indexed..(b.len() + 1).saturating_sub(key_len) {
            links[at] = std::mem::replace(&mut heads[slot(b, at)], at as u16);
        }
        let (mut best, mut i) = (Found::default(), 0);
        loop {
            // Most slots are empty, and this loop over them has all that it needs in registers.
            let step = best.len.saturating_sub(key_len) + 1;
            while let Some(&bytes) = a.get(i..).and_then(<[u8]>::first_chunk)
                && heads[slot_of(u64::from_le_bytes(bytes))] == NONE
            {
                i += step;
            }
            if i + key_len > a.len() {
                break;
            }
            let mut next = heads[slot(a, i)];
            while next != NONE {
                let j = usize::from(next);
                let (left, right) =
                    (common_suffix(&a[..i], &b[..j]), common_prefix(&a[i..], &b[j..]));
                best = best.max(Found::new([i - left, j - left], left + right));
                budget = budget.checked_sub(2 + (left + right) / 4)?;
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

/// The eight letters from `at` on, with zeros beyond the end.
#[inline]
fn word_at(string: &[u8], at: usize) -> u64 {
    match (string[at..].first_chunk(), string.last_chunk()) {
        (Some(&bytes), _) => u64::from_le_bytes(bytes),
        (_, Some(&last)) => u64::from_le_bytes(last) >> (8 * (at + 8 - string.len())),
        _ => string[at..].iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// A word at a time, so that a short match costs no wrong guess of a branch.
#[inline]
fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut len = 0;
    while let (Some(&x), Some(&y)) = (a[len..].first_chunk(), b[len..].first_chunk()) {
        match u64::from_le_bytes(x) ^ u64::from_le_bytes(y) {
            0 => len += 8,
            difference => return len + difference.trailing_zeros() as usize / 8,
        }
    }
    len + a[len..].iter().zip(&b[len..]).take_while(|(x, y)| x == y).count()
}

#[inline]
fn common_suffix(mut a: &[u8], mut b: &[u8]) -> usize {
    let mut len = 0;
    while let (Some((a_rest, &x)), Some((b_rest, &y))) =
        (a.split_last_chunk(), b.split_last_chunk())
    {
        match u64::from_le_bytes(x) ^ u64::from_le_bytes(y) {
            0 => (a, b, len) = (a_rest, b_rest, len + 8),
            difference => return len + difference.leading_zeros() as usize / 8,
        }
    }
    len + a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count()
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
