//! From packed letters to 16-bit lanes in eight rows, so that a column has eight positions in a row.
//!
//! ```text
//!   row 0   0  8 16 ..
//!   row 1   1  9 17 ..      Eight letters fill whole bytes, so all lanes of a row are cut from their
//!   ..                      bytes by the same shift. No lane has to move, and plain loops vectorise.
//!   row 7   7 15 23 ..
//! ```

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
