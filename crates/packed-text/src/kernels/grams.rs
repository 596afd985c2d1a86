//! From packed letters to one 16-bit lane per position, the input of every vectorised scan.

use crate::Letters;

impl Letters {
    /// Sets `grams[i]` to the 16 bits that start with the letter at `start + i`.
    ///
    /// # Panics
    /// If those letters do not exist.
    pub fn unpack_grams(&self, start: usize, grams: &mut [u16]) {
        assert!(start + grams.len() <= self.len());
        self.isa().vectorize(
            #[inline(always)]
            || unpack_grams(self, start, grams),
        );
    }
}

#[inline(always)]
fn unpack_grams(letters: &Letters, start: usize, grams: &mut [u16]) {
    let first_bit = letters.bits_of(start);
    let bytes = &letters.padded_bytes()[first_bit / 8..];
    let width = letters.width() as usize;
    let done = match width {
        16 => {
            let count = grams.len();
            bytemuck::cast_slice_mut(grams).copy_from_slice(&bytes[..2 * count]);
            count
        }
        32 => {
            for (gram, &letter) in grams.iter_mut().zip(bytes.as_chunks().0) {
                *gram = u32::from_le_bytes(letter) as u16;
            }
            grams.len()
        }
        // A load would not hold four grams.
        14.. => 0,
        2 => portable_bases(letters, start, grams),
        8 => {
            grams.iter_mut().zip(byte_pairs(bytes)).for_each(|(gram, pair)| *gram = pair);
            grams.len()
        }
        _ => portable(letters, start, grams),
    };
    for (index, gram) in grams.iter_mut().enumerate().skip(done) {
        *gram = letters.word_at(start + index) as u16;
    }
}

/// Four grams from each load. It returns how many it wrote.
#[inline(always)]
fn portable(letters: &Letters, start: usize, grams: &mut [u16]) -> usize {
    let fours = grams.as_chunks_mut::<4>().0;
    for (index, four) in fours.iter_mut().enumerate() {
        let word = letters.word_at(start + 4 * index);
        *four = [0, 1, 2, 3].map(|letter| (word >> (letter * letters.width())) as u16);
    }
    4 * fours.len()
}

/// From a whole byte on, each byte starts four grams at fixed shifts, which vectorises.
#[inline(always)]
fn portable_bases(letters: &Letters, start: usize, grams: &mut [u16]) -> usize {
    let (head, rest) = grams.split_at_mut(grams.len().min(start.wrapping_neg() % 4));
    head.iter_mut().zip(start..).for_each(|(gram, at)| *gram = letters.word_at(at) as u16);
    let (bytes, fours) =
        (&letters.padded_bytes()[start.div_ceil(4)..], rest.as_chunks_mut::<4>().0);
    for (four, (low, &high)) in fours.iter_mut().zip(byte_pairs(bytes).zip(&bytes[2..])) {
        let high = u16::from(high);
        *four = [low, low >> 2 | high << 14, low >> 4 | high << 12, low >> 6 | high << 10];
    }
    head.len() + 4 * fours.len()
}

/// The 16 bits from each byte on.
#[inline(always)]
fn byte_pairs(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.iter().zip(&bytes[1..]).map(|(&low, &high)| u16::from_le_bytes([low, high]))
}
