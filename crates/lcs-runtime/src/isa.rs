//! Choosing vector instructions at run time.
#![allow(unsafe_code)]

use std::fmt;
use std::sync::LazyLock;

/// A family of instructions that kernels are compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// Whatever the compiler's target guarantees.
    Portable,
    /// AVX2 with BMI1, BMI2, LZCNT and POPCNT.
    Avx2,
    /// All of [`Level::Avx2`], and AVX-512 F, BW, DQ, VL, VBMI, VBMI2, BITALG and VPOPCNTDQ.
    Avx512,
}

/// Proof that this processor runs a [`Level`]: only detection makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(Level);

impl Isa {
    /// The widest instruction set of this processor. To compare kernels, the environment variable
    /// `LCS_ISA` may name a narrower one: `portable` or `avx2`. No result depends on it.
    pub fn best() -> Self {
        static BEST: LazyLock<Level> =
            LazyLock::new(|| match std::env::var("LCS_ISA").as_deref() {
                Ok("portable") => Level::Portable,
                Ok("avx2") => detect().min(Level::Avx2),
                _ => detect(),
            });
        Self(*BEST)
    }

    /// Every instruction set of this processor, the portable one first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Level::Portable, Level::Avx2, Level::Avx512]
            .into_iter()
            .filter(|&level| level <= detect())
            .map(Self)
    }

    /// The level that this value vouches for.
    #[inline]
    pub fn level(self) -> Level {
        self.0
    }

    /// For kernels that work word by word. With AVX-512, the compiler would move their products into
    /// vectors and back, at twice the cost.
    #[inline]
    #[must_use]
    pub fn for_scalars(self) -> Self {
        Self(self.0.min(Level::Avx2))
    }

    /// Runs `kernel`, compiled for this instruction set.
    ///
    /// Only inlined code gains, so mark the closure and what it calls `#[inline(always)]`.
    #[inline]
    pub fn vectorize<R>(self, kernel: impl FnOnce() -> R) -> R {
        match self.0 {
            // SAFETY: an `Isa` of this level exists only if `detect` saw these features.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { with_avx512(kernel) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { with_avx2(kernel) },
            _ => kernel(),
        }
    }
}

impl fmt::Display for Isa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            Level::Portable => "portable",
            Level::Avx2 => "AVX2",
            Level::Avx512 => "AVX-512",
        })
    }
}

fn detect() -> Level {
    #[cfg(target_arch = "x86_64")]
    {
        macro_rules! has {
            ($($feature:tt),+) => { $(std::arch::is_x86_feature_detected!($feature))&&+ };
        }
        if has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt") {
            let wide = has!("avx512f", "avx512bw", "avx512dq", "avx512vl")
                && has!("avx512vbmi", "avx512vbmi2", "avx512bitalg", "avx512vpopcntdq");
            return if wide { Level::Avx512 } else { Level::Avx2 };
        }
    }
    Level::Portable
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512dq,avx512vl")]
#[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512bitalg,avx512vpopcntdq")]
fn with_avx512<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}
