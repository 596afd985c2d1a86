//! From packed letters to 16-bit lanes in eight rows, so that a column has eight positions in a row.
//!
//! ```text
//!   row 0   0  8 16 ..
//!   row 1   1  9 17 ..      Eight letters fill whole bytes, so all lanes of a row are cut from their
//!   ..                      bytes by the same shift. No lane has to move, and plain loops vectorise.
//!   row 7   7 15 23 ..
//! ```
#![allow(unsafe_code)]

use std::ops::Range;

use crate::Letters;

/// The columns of one step: few enough to stay in the first-level cache.
const STEP: usize = 256;

/// The first, second, third and fourth 16 bits of each column's letters, with one column to spare.
type Planes = [[u16; STEP + 1]; 4];

impl Letters {
    /// Sets `rows[r][c]` to the bits under `mask` that start with the letter at `8 * (first + c) + r`,
    /// for each `c` below `columns`. Later columns may be overwritten. It is fast for letters of up to 8 bits.
    ///
    /// # Panics
    /// If there are more than `N` columns, or the last starts more than 32 letters after the end.
    #[doc(hidden)]
    pub fn unpack_gram_rows<const N: usize>(
        &self,
        first: usize,
        columns: usize,
        mask: u16,
        rows: &mut [[u16; N]; 8],
    ) {
        let width = self.width() as usize;
        // Only whole letters are promised, and at 7 bits no more would fit in the planes.
        if width > 8 || (width == 7 && mask >> 14 != 0) {
            for position in 0..8 * columns {
                let at = self.len().min(8 * first + position);
                rows[position % 8][position / 8] = self.word_at(at) as u16 & mask;
            }
            return;
        }
        let bytes = &self.padded_bytes()[width * first..];
        #[cfg(target_arch = "x86_64")]
        if width == 8 && N.is_multiple_of(2 * x86::COLUMNS) {
            match self.isa().level() {
                // SAFETY: the letters' `Isa` proves that the processor has these parts of AVX-512.
                crate::Level::Avx512 => return unsafe { x86::avx512(bytes, columns, mask, rows) },
                // SAFETY: likewise for AVX2.
                crate::Level::Avx2 => return unsafe { x86::avx2(bytes, columns, mask, rows) },
                _ => {}
            }
        }
        self.isa().vectorize(
            #[inline(always)]
            || match width {
                2 => of_bases(bytes, 0..columns, |gram| gram & mask, rows),
                8 => of_any_width(bytes, 8, columns, mask, rows),
                _ => of_any_width(bytes, width, columns, mask, rows),
            },
        );
    }

    /// The same for bases, but a lane is `finish` of the XOR of two grams, `distance` letters apart.
    /// That is taken while they are packed, and costs next to nothing.
    ///
    /// # Panics
    /// As [`Letters::unpack_gram_rows`] does; or unless the width is 2 and `distance` at most 32.
    #[inline(always)]
    #[doc(hidden)]
    pub fn unpack_difference_rows<T, const N: usize>(
        &self,
        first: usize,
        columns: usize,
        distance: usize,
        finish: impl Fn(u16) -> T,
        rows: &mut [[T; N]; 8],
    ) {
        assert!(self.width() == 2 && distance <= 32);
        let (skip, shift, mut differences) =
            (distance / 4, 2 * (distance % 4), [[0; 2]; 4 * STEP + 1]);
        for done in (0..columns).step_by(4 * STEP) {
            let (bytes, count) =
                (&self.padded_bytes()[2 * (first + done)..], (columns - done).min(4 * STEP));
            let far = lanes(&bytes[skip..]).zip(lanes(&bytes[skip + 1..]));
            for ((out, near), (low, high)) in
                differences[..=count].iter_mut().zip(lanes(bytes)).zip(far)
            {
                *out = (near ^ gram(low, high, shift)).to_le_bytes();
            }
            of_bases(differences.as_flattened(), done..done + count, &finish, rows);
        }
    }
}

/// A column of bases is one lane, so the text is its own plane. `bytes` start with the first of `columns`.
#[inline(always)]
fn of_bases<T, const N: usize>(
    bytes: &[u8],
    columns: Range<usize>,
    finish: impl Fn(u16) -> T,
    rows: &mut [[T; N]; 8],
) {
    for (half, [a, b, c, d]) in rows.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let [low, high] = [half, half + 1].map(|skip| lanes(&bytes[skip..][..2 * columns.len()]));
        let [b, c, d] = [b, c, d].map(|row| &mut row[columns.start..]);
        let outputs = a[columns.clone()].iter_mut().zip(b).zip(c).zip(d);
        for ((((a, b), c), d), (low, high)) in outputs.zip(low.zip(high)) {
            let lane = |bit| finish(gram(low, high, bit));
            (*a, *b, *c, *d) = (finish(low), lane(2), lane(4), lane(6));
        }
    }
}

#[inline(always)]
fn lanes(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.as_chunks().0.iter().map(|&lane| u16::from_le_bytes(lane))
}

/// The 16 bits from `bit` on of `low`, and of the lane that starts a byte later.
#[inline(always)]
fn gram(low: u16, high: u16, bit: usize) -> u16 {
    low >> bit | high << (8 - bit)
}

#[inline(always)]
fn of_any_width<const N: usize>(
    bytes: &[u8],
    width: usize,
    columns: usize,
    mask: u16,
    rows: &mut [[u16; N]; 8],
) {
    let (mut spread, mut halves, mut planes) =
        ([[0; 8]; STEP + 1], [[0; 2 * STEP + 2]; 2], [[0; STEP + 1]; 4]);
    for done in (0..columns).step_by(STEP) {
        let (bytes, count) = (&bytes[width * done..], STEP.min(columns - done));
        let words = if width == 8 {
            &bytes[..8 * (count + 1)]
        } else {
            for (index, column) in spread[..=count].iter_mut().enumerate() {
                column.copy_from_slice(&bytes[index * width..][..8]);
            }
            spread[..=count].as_flattened()
        };
        let ([evens, odds], [a, b, c, d]) = (&mut halves, &mut planes);
        unzip(words, evens, odds);
        unzip(bytemuck::cast_slice(&evens[..2 * (count + 1)]), a, c);
        unzip(bytemuck::cast_slice(&odds[..2 * (count + 1)]), b, d);
        for (index, row) in rows.iter_mut().enumerate() {
            cut(&planes, index * width, mask, &mut row[done..][..count]);
        }
    }
}

/// Deals out the 16-bit lanes of `bytes` in turn.
#[inline(always)]
fn unzip(bytes: &[u8], evens: &mut [u16], odds: &mut [u16]) {
    for (&pair, (even, odd)) in bytes.as_chunks().0.iter().zip(evens.iter_mut().zip(odds)) {
        (*even, *odd) = (u32::from_le_bytes(pair) as u16, (u32::from_le_bytes(pair) >> 16) as u16);
    }
}

/// The 16 bits from `bit` on of each column.
#[inline(always)]
fn cut(planes: &Planes, bit: usize, mask: u16, row: &mut [u16]) {
    let (lows, shift) = (&planes[bit / 16], bit % 16);
    if shift == 0 {
        return row.iter_mut().zip(lows).for_each(|(lane, low)| *lane = low & mask);
    }
    let highs = planes.get(bit / 16 + 1).map_or(&planes[0][1..], |plane| plane);
    for (lane, (&low, &high)) in row.iter_mut().zip(lows.iter().zip(highs)) {
        *lane = (low >> shift | high << (16 - shift)) & mask;
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::array::from_fn;

    use bytemuck::{cast, pod_read_unaligned};

    /// The columns of one step with AVX2. AVX-512 takes twice as many.
    pub(super) const COLUMNS: usize = 16;

    /// The first `N` of `bytes`, from a copy with zeros at its end if there are fewer.
    #[inline(always)]
    fn padded<'a, const N: usize>(bytes: &'a [u8], copy: &'a mut Option<[u8; N]>) -> &'a [u8; N] {
        bytes.first_chunk().unwrap_or_else(|| {
            let copy = copy.insert([0; N]);
            copy[..bytes.len()].copy_from_slice(bytes);
            copy
        })
    }

    #[target_feature(enable = "avx512f,avx512bw")]
    pub(super) fn avx512<const N: usize>(
        bytes: &[u8],
        columns: usize,
        mask: u16,
        rows: &mut [[u16; N]; 8],
    ) {
        // From the lanes of 16 columns, these pick two rows into the halves of a vector.
        let picks: [__m512i; 2] = [0, 2]
            .map(|row| cast::<[u16; 32], _>(from_fn(|at| (at % 16 * 4 + at / 16 + row) as u16)));
        let mask = _mm512_set1_epi16(mask as i16);
        for step in 0..columns.div_ceil(2 * COLUMNS) {
            let mut copy = None;
            let letters = padded::<{ 16 * COLUMNS + 1 }>(&bytes[16 * COLUMNS * step..], &mut copy);
            for skip in 0..2 {
                let [a, b, c, d] = pod_read_unaligned(&letters[skip..][..16 * COLUMNS]);
                for (half, pick) in picks.into_iter().enumerate() {
                    let early = _mm512_permutex2var_epi16(a, pick, b);
                    let late = _mm512_permutex2var_epi16(c, pick, d);
                    let mut store = |row: usize, lanes| {
                        rows[4 * half + row + skip].as_chunks_mut::<{ 2 * COLUMNS }>().0[step] =
                            cast(_mm512_and_si512(lanes, mask));
                    };
                    store(0, _mm512_shuffle_i64x2::<0b01_00_01_00>(early, late));
                    store(2, _mm512_shuffle_i64x2::<0b11_10_11_10>(early, late));
                }
            }
        }
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn avx2<const N: usize>(
        bytes: &[u8],
        columns: usize,
        mask: u16,
        rows: &mut [[u16; N]; 8],
    ) {
        let by_plane = cast([[0u8, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15]; 2]);
        let mask = _mm256_set1_epi16(mask as i16);
        for step in 0..columns.div_ceil(COLUMNS) {
            let mut copy = None;
            let letters = padded::<{ 8 * COLUMNS + 1 }>(&bytes[8 * COLUMNS * step..], &mut copy);
            // The even rows, and from one letter further the odd ones.
            for skip in 0..2 {
                // Each half of a vector has two columns, and is sorted by rows. Four are then transposed.
                let pair = |index: usize| {
                    let half = |at: usize| pod_read_unaligned(&letters[skip + 16 * at..][..16]);
                    _mm256_shuffle_epi8(_mm256_set_m128i(half(index + 4), half(index)), by_plane)
                };
                let (a, b, c, d) = (pair(0), pair(1), pair(2), pair(3));
                let lows = (_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d));
                let highs = (_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi32(c, d));
                let mut store = |row: usize, lanes| {
                    rows[row + skip].as_chunks_mut::<COLUMNS>().0[step] =
                        cast(_mm256_and_si256(lanes, mask));
                };
                store(0, _mm256_unpacklo_epi64(lows.0, lows.1));
                store(2, _mm256_unpackhi_epi64(lows.0, lows.1));
                store(4, _mm256_unpacklo_epi64(highs.0, highs.1));
                store(6, _mm256_unpackhi_epi64(highs.0, highs.1));
            }
        }
    }
}
