//! Vectors of 16 bytes on ARM.
#![allow(unsafe_code)]

use std::arch::aarch64::*;

use lcs_runtime::{Isa, Level};

use super::vector::{CHOSEN_LANES, Vector};

/// In each lane, the bit that stands for it in its byte of a mask.
const OWN_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

#[derive(Clone, Copy)]
pub(super) struct Neon(());

impl Neon {
    pub(super) fn new(isa: Isa) -> Option<Self> {
        (isa.level() == Level::Neon).then_some(Self(()))
    }

    /// `changed` in the chosen lanes, and `kept` in the others.
    #[inline(always)]
    fn select(self, chosen: u64, changed: uint8x16_t, kept: uint8x16_t) -> uint8x16_t {
        let bytes = bytemuck::cast([chosen as u8, (chosen >> 8) as u8].map(|byte| [byte; 8]));
        // SAFETY: `self` proves that the processor has NEON.
        unsafe { vbslq_u8(vtstq_u8(bytes, bytemuck::cast(OWN_BITS)), changed, kept) }
    }
}

impl Vector for Neon {
    type Lane = u8;
    type Lanes = uint8x16_t;
    const LANES: usize = 16;

    #[inline(always)]
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    #[inline(always)]
    fn splat(self, lane: u8) -> uint8x16_t {
        bytemuck::cast([lane; 16])
    }

    #[inline(always)]
    fn load(self, from: &[u8]) -> uint8x16_t {
        bytemuck::pod_read_unaligned(&from[..16])
    }

    #[inline(always)]
    fn compress(self, lanes: uint8x16_t, chosen: u64, out: &mut [u8]) {
        // A look-up closes the ranks within each 8 lanes.
        const SECOND_EIGHT: u64 = 0x0808_0808_0808_0808;
        let [low, high] = (chosen as u16).to_le_bytes().map(usize::from);
        let sources = bytemuck::cast([CHOSEN_LANES[low], CHOSEN_LANES[high] | SECOND_EIGHT]);
        // SAFETY: `self` proves that the processor has NEON.
        let [first, second]: [[u8; 8]; 2] = bytemuck::cast(unsafe { vqtbl1q_u8(lanes, sources) });
        out[..8].copy_from_slice(&first);
        out[..16][low.count_ones() as usize..][..8].copy_from_slice(&second);
    }

    #[inline(always)]
    fn shift_up(self, before: uint8x16_t, lanes: uint8x16_t, by: usize) -> uint8x16_t {
        // SAFETY: `self` proves that the processor has NEON.
        unsafe {
            match by {
                1 => vextq_u8::<15>(before, lanes),
                2 => vextq_u8::<14>(before, lanes),
                4 => vextq_u8::<12>(before, lanes),
                _ => vextq_u8::<8>(before, lanes),
            }
        }
    }

    #[inline(always)]
    fn min_where(self, chosen: u64, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves that the processor has NEON.
        self.select(chosen, unsafe { vminq_u8(a, b) }, a)
    }

    #[inline(always)]
    fn max_where(self, chosen: u64, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves that the processor has NEON.
        self.select(chosen, unsafe { vmaxq_u8(a, b) }, a)
    }

    #[inline(always)]
    fn at_least(self, a: uint8x16_t, b: uint8x16_t) -> u64 {
        // SAFETY: `self` proves that the processor has NEON.
        unsafe {
            let bits = vandq_u8(vcgeq_u8(a, b), bytemuck::cast(OWN_BITS));
            u64::from(vaddv_u8(vget_low_u8(bits))) | u64::from(vaddv_u8(vget_high_u8(bits))) << 8
        }
    }
}
