//! What the kernels need of a vector, and the portable one: the lanes of a 64-bit word.

use std::fmt::Debug;
use std::marker::PhantomData;

/// An integer that holds every common prefix of a list.
pub(super) trait Lane: Copy + Ord + Default + Debug + Into<u64> + TryFrom<usize> {
    const BITS: usize = 8 * size_of::<Self>();

    /// The low bits of `word`.
    fn of(word: u64) -> Self;

    #[inline(always)]
    fn widen(self) -> usize {
        self.into() as usize
    }
}

macro_rules! lanes {
    ($($lane:ty),+) => {$(
        impl Lane for $lane {
            #[inline(always)]
            fn of(word: u64) -> Self {
                word as Self
            }
        }
    )+};
}

lanes!(u8, u16, u64);

/// A set of instructions; a value proves that the processor has them. Bit `i` of a mask stands for
/// lane `i`, and bits beyond the last lane are ignored.
pub(super) trait Vector: Copy {
    type Lane: Lane;
    type Lanes: Copy;
    /// A power of two, at most 64.
    const LANES: usize;

    /// Runs `kernel`, compiled for these instructions.
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R;

    fn splat(self, lane: Self::Lane) -> Self::Lanes;

    /// The first lanes of `from`.
    fn load(self, from: &[Self::Lane]) -> Self::Lanes;

    /// Writes the chosen lanes to the start of `out`, and anything after them up to a whole vector.
    fn compress(self, lanes: Self::Lanes, chosen: u64, out: &mut [Self::Lane]);

    /// Moves `lanes` up `by` a power of two below [`Vector::LANES`], or by one. The last lanes of
    /// `before` fill the gap.
    fn shift_up(self, before: Self::Lanes, lanes: Self::Lanes, by: usize) -> Self::Lanes;

    /// The lesser of the two in the chosen lanes, and `a` in the others.
    fn min_where(self, chosen: u64, a: Self::Lanes, b: Self::Lanes) -> Self::Lanes;

    /// The greater of the two in the chosen lanes, and `a` in the others.
    fn max_where(self, chosen: u64, a: Self::Lanes, b: Self::Lanes) -> Self::Lanes;

    /// The mask of the lanes in which `a` is at least `b`, with no bit beyond them.
    fn at_least(self, a: Self::Lanes, b: Self::Lanes) -> u64;
}

/// For each mask of 8 lanes, the numbers of the chosen ones, a byte each.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) static CHOSEN_LANES: [u64; 256] = {
    let (mut table, mut mask) = ([0; 256], 1_usize);
    while mask < 256 {
        table[mask] = table[mask & (mask - 1)] << 8 | mask.trailing_zeros() as u64;
        mask += 1;
    }
    table
};

/// Plain arithmetic on a word, arranged so that nothing carries from one lane into the next.
#[derive(Clone, Copy, Default)]
pub(super) struct Word<L>(PhantomData<L>);

impl<L: Lane> Word<L> {
    const LANE: u64 = u64::MAX >> (64 - L::BITS);
    /// The lowest bit of each lane, and the highest.
    const ONES: u64 = u64::MAX / Self::LANE;
    const HIGH: u64 = Self::ONES << (L::BITS - 1);
    /// Bit `i` of each lane `i`.
    const DIAGONAL: u64 = {
        let (mut diagonal, mut lane) = (0, 0);
        while lane < Self::LANES {
            diagonal |= 1 << (lane * L::BITS + lane);
            lane += 1;
        }
        diagonal
    };

    /// All ones in the lanes whose highest bit is set.
    #[inline(always)]
    fn spread(word: u64) -> u64 {
        ((word & Self::HIGH) >> (L::BITS - 1)) * Self::LANE
    }

    /// All ones in the chosen lanes.
    #[inline(always)]
    fn expand(chosen: u64) -> u64 {
        let own_bits = ((chosen & !(u64::MAX << Self::LANES)) * Self::ONES) & Self::DIAGONAL;
        Self::spread(own_bits + !Self::HIGH)
    }

    /// All ones in the lanes in which `a` is at least `b`. The highest bits decide unless they are
    /// equal; the others are subtracted with a bit on top to borrow from.
    #[inline(always)]
    fn no_less(a: u64, b: u64) -> u64 {
        Self::spread(a & !b | !(a ^ b) & ((a | Self::HIGH) - (b & !Self::HIGH)))
    }
}

impl<L: Lane> Vector for Word<L> {
    type Lane = L;
    type Lanes = u64;
    const LANES: usize = 64 / L::BITS;

    #[inline(always)]
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    #[inline(always)]
    fn splat(self, lane: L) -> u64 {
        lane.into() * Self::ONES
    }

    #[inline(always)]
    fn load(self, from: &[L]) -> u64 {
        let lanes = from[..Self::LANES].iter().enumerate();
        lanes.fold(0, |word, (index, &lane)| word | lane.into() << (index * L::BITS))
    }

    #[inline(always)]
    fn compress(self, lanes: u64, chosen: u64, out: &mut [L]) {
        // A lane moves down by the number of gaps below it, one binary digit of that at a time.
        let chosen = Self::expand(chosen);
        let mut distances = (!chosen & Self::ONES).wrapping_mul(Self::ONES) & chosen;
        let mut lanes = lanes & chosen;
        for digit in 0..Self::LANES.ilog2() {
            let moving = (distances >> digit & Self::ONES) * Self::LANE;
            let moved = |word: u64| word & !moving | (word & moving) >> (L::BITS << digit);
            (lanes, distances) = (moved(lanes), moved(distances));
        }
        for (index, lane) in out[..Self::LANES].iter_mut().enumerate() {
            *lane = L::of(lanes >> (index * L::BITS));
        }
    }

    #[inline(always)]
    fn shift_up(self, before: u64, lanes: u64, by: usize) -> u64 {
        lanes.unbounded_shl((by * L::BITS) as u32) | before >> (64 - by * L::BITS)
    }

    #[inline(always)]
    fn min_where(self, chosen: u64, a: u64, b: u64) -> u64 {
        a ^ (a ^ b) & Self::expand(chosen) & Self::no_less(a, b)
    }

    #[inline(always)]
    fn max_where(self, chosen: u64, a: u64, b: u64) -> u64 {
        a ^ (a ^ b) & Self::expand(chosen) & Self::no_less(b, a)
    }

    #[inline(always)]
    fn at_least(self, a: u64, b: u64) -> u64 {
        // The product adds up all lanes in the highest.
        (Self::no_less(a, b) & Self::DIAGONAL).wrapping_mul(Self::ONES) >> (64 - L::BITS)
    }
}
