//! From words with a bit for each place to the list of the places that are marked.

/// The places of one word.
pub(crate) const WORD: usize = 64;

/// The bits that are set in each byte.
pub(crate) static BITS: [[u16; 8]; 256] = {
    let (mut table, mut byte) = ([[0; 8]; 256], 0);
    while byte < 256 {
        let (mut rest, mut count) = (byte, 0);
        while rest != 0 {
            table[byte][count] = rest.trailing_zeros() as u16;
            (rest, count) = (rest & (rest - 1), count + 1);
        }
        byte += 1;
    }
    table
};

/// A bit for each of `flags`, which are 0 or 1.
#[inline(always)]
pub(crate) fn gather(flags: [u8; WORD]) -> u64 {
    let mut word = 0;
    for (index, &eight) in flags.as_chunks().0.iter().enumerate() {
        // The multiplier moves eight flags next to each other in the top byte.
        word |= u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * index);
    }
    word
}

/// Clears the marks after the first `count`.
#[inline(always)]
pub(crate) fn trim(marks: &mut [u64], count: usize) {
    marks
        .last_mut()
        .into_iter()
        .for_each(|last| *last &= u64::MAX >> (count.wrapping_neg() % WORD));
}

/// Writes the number of each bit that is set, and returns how many there are.
/// `out` has room for a word's worth more, which is left as garbage. No density changes its time.
#[inline(always)]
pub(crate) fn list(marks: &[u64], out: &mut [u16]) -> usize {
    let (mut count, mut firsts) = (0, [0; 8]);
    for &word in marks {
        let out = &mut out[count..][..WORD];
        for shift in (0..WORD).step_by(8) {
            let (bits, before) =
                (BITS[usize::from((word >> shift) as u8)], word & !(u64::MAX << shift));
            let places: [u16; 8] = std::array::from_fn(|at| firsts[at] + bits[at]);
            out[before.count_ones() as usize..][..8].copy_from_slice(&places);
            firsts = firsts.map(|first| first + 8);
        }
        count += word.count_ones() as usize;
    }
    count
}

/// [`list`] for any number of words, onto the end of `out`.
#[inline(always)]
pub(crate) fn append(marks: &[u64], first: usize, out: &mut Vec<usize>) {
    const BATCH: usize = 64;
    let mut listed = [0; (BATCH + 1) * WORD];
    for (words, first) in marks.chunks(BATCH).zip((first..).step_by(BATCH * WORD)) {
        let count = list(words, &mut listed);
        out.extend(listed[..count].iter().map(|&place| first + usize::from(place)));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    #[test]
    fn marks_are_listed_however_dense_they_are() {
        let word =
            (any::<[u64; 2]>(), 0..4usize).prop_map(|([a, b], kind)| [0, a & b, a, u64::MAX][kind]);
        testkit::check(200, proptest::collection::vec(word, 0..140), |marks| {
            let places = (0..64 * marks.len()).filter(|at| marks[at / 64] >> (at % 64) & 1 == 1);
            let expected = Vec::from_iter([7].into_iter().chain(places.map(|at| 1000 + at)));
            let mut listed = vec![7];
            super::append(&marks, 1000, &mut listed);
            assert_eq!(listed, expected);
        });
    }
}
