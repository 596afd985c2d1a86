//! Hashing keys of two to four loads, eight at a time. Its portable twin is [`Letters::hash`].
//!
//! ```text
//!   the bytes of two keys   |0 1 2 3 4 5 6 7 8 ..       |0 1 2 3 4 5 6 7 8 ..       |
//!   their loads             |0..7 |7..14|14..21|21..28  |0..7 |7..14|14..21|21..28  |
//! ```
#![allow(unsafe_code)]

use crate::Letters;

/// An unaligned load holds seven whole bytes' worth of letters, wherever they start.
pub(crate) const LOAD: usize = 56;

/// Cuts the `bits` bits at each of `starts` into loads, and sums their products with `factors`.
/// Returns how many of the first `sums` it has set, which may be none.
#[allow(unused_variables, reason = "only x86-64 has a kernel")]
pub(crate) fn sum_loads(
    letters: &Letters,
    starts: &[usize],
    bits: usize,
    factors: [u64; 4],
    sums: &mut [u64],
) -> usize {
    #[cfg(target_arch = "x86_64")]
    if letters.isa().level() == crate::Level::Avx512 {
        let kernel = match bits.div_ceil(LOAD) {
            2 => x86::avx512::<2>,
            3 | 4 => x86::avx512::<4>,
            _ => return 0,
        };
        // SAFETY: the letters' `Isa` proves that the processor has these parts of AVX-512.
        return unsafe { kernel(letters, starts, bits, factors, sums) };
    }
    0
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::array::from_fn;

    use bytemuck::{cast, pod_read_unaligned};

    use super::LOAD;
    use crate::Letters;

    /// A vector holds the `LOADS` lanes of each of its keys side by side.
    #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vbmi,bmi2")]
    pub(super) fn avx512<const LOADS: usize>(
        letters: &Letters,
        starts: &[usize],
        bits: usize,
        factors: [u64; 4],
        sums: &mut [u64],
    ) -> usize {
        let lanes = |lane: &dyn Fn(usize) -> u64| cast::<[u64; 8], __m512i>(from_fn(lane));
        // Each lane starts seven bytes after the one before it.
        let spread = cast::<[u8; 64], _>(from_fn(|byte| (byte - byte / 8 % LOADS) as u8));
        let masks = lanes(&|at| !(u64::MAX << bits.saturating_sub(at % LOADS * LOAD).min(LOAD)));
        let factors = lanes(&|at| factors[at % LOADS]);
        // Which of the eight keys each lane belongs to.
        let owners: [_; LOADS] = from_fn(|part| lanes(&|at| ((8 * part + at) / LOADS) as u64));
        let [evens, odds] = [0, 1].map(|odd| lanes(&|at| (2 * at + odd) as u64));
        let add_neighbours = |a, b| {
            let pick = |which| _mm512_permutex2var_epi64(a, which, b);
            _mm512_add_epi64(pick(evens), pick(odds))
        };
        let (bytes, width) = (letters.padded_bytes(), letters.bits_of(1));
        let eights = starts.as_chunks::<8>().0.iter().zip(sums.as_chunks_mut::<8>().0);
        let count = 8 * eights.len();
        for (starts, sums) in eights {
            let firsts = _mm512_mullo_epi64(cast(*starts), _mm512_set1_epi64(width as i64));
            let shifts = _mm512_and_si512(firsts, _mm512_set1_epi64(7));
            let mut products = [shifts; LOADS];
            for (part, (product, owners)) in products.iter_mut().zip(owners).enumerate() {
                let key =
                    |at: usize| &bytes[starts[8 / LOADS * part + at] * width / 8..][..8 * LOADS];
                let (low, high) = if LOADS == 4 {
                    (pod_read_unaligned(key(0)), pod_read_unaligned(key(1)))
                } else {
                    let key = |at| pod_read_unaligned(key(at));
                    (_mm256_set_m128i(key(1), key(0)), _mm256_set_m128i(key(3), key(2)))
                };
                let text = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low), high);
                let loads = _mm512_permutexvar_epi8(spread, text);
                let loads = _mm512_srlv_epi64(loads, _mm512_permutexvar_epi64(owners, shifts));
                *product = _mm512_mullo_epi64(_mm512_and_si512(loads, masks), factors);
            }
            let pairs = add_neighbours(products[0], products[1]);
            *sums = cast(match LOADS {
                4 => add_neighbours(pairs, add_neighbours(products[2], products[3])),
                _ => pairs,
            });
        }
        count
    }
}
