#![doc = include_str!("../README.md")]

#[cfg(any(target_endian = "big", not(target_pointer_width = "64")))]
compile_error!("packed-text needs a 64-bit little-endian target");

mod alphabet;
mod bits;
mod builder;
mod byte_table;
mod compare;
mod direction;
pub mod hash;
mod kernels;
mod layout;
mod letters;
mod sieve;
mod slices;
mod text;

pub use alphabet::Alphabet;
#[doc(hidden)]
pub use bits::ones;
pub use builder::TextBuilder;
pub use byte_table::{ByteClass, ByteTable};
pub use compare::Differences;
pub use direction::Direction;
#[doc(hidden)]
pub use kernels::counts;
pub use layout::Layout;
use lcs_runtime::memory;
pub use lcs_runtime::{Isa, Level, workers};
pub use letters::Letters;
pub use text::PackedText;
