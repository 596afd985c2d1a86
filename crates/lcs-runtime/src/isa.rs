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
    /// The vectors of 64-bit ARM.
    Neon,
    /// AVX2 with BMI1, BMI2, LZCNT and POPCNT.
    Avx2,
}

/// Proof that this processor runs a [`Level`]: only detection makes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(Level);

impl Isa {
    /// The widest instruction set of this processor. To compare kernels, the environment variable
    /// `LCS_ISA` may be set to `portable`. No result depends on it.
    pub fn best() -> Self {
        static BEST: LazyLock<Level> =
            LazyLock::new(|| match std::env::var("LCS_ISA").as_deref() {
                Ok("portable") => Level::Portable,
                _ => detect(),
            });
        Self(*BEST)
    }

    /// Every instruction set of this processor, the portable one first.
    pub fn available() -> impl Iterator<Item = Self> {
        let best = Some(detect()).filter(|&level| level != Level::Portable);
        [Level::Portable].into_iter().chain(best).map(Self)
    }

    /// The level that this value vouches for.
    #[inline]
    pub fn level(self) -> Level {
        self.0
    }

    /// Runs `kernel`, compiled for this instruction set.
    ///
    /// Only inlined code gains, so mark the closure and what it calls `#[inline(always)]`.
    #[inline]
    pub fn vectorize<R>(self, kernel: impl FnOnce() -> R) -> R {
        match self.0 {
            // SAFETY: an `Isa` of this level exists only if `detect` saw these features.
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
            Level::Neon => "NEON",
            Level::Avx2 => "AVX2",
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
            return Level::Avx2;
        }
    }
    if cfg!(all(target_arch = "aarch64", target_feature = "neon")) {
        Level::Neon
    } else {
        Level::Portable
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}
