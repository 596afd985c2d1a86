//! Masks: letters that keep their positions and match nothing.
//!
//! The engine knows such letters already, as holes. So a mask is only a list of ranges, and no goal
//! knows that there is one.

mod mask;
pub(crate) mod runs;

pub use self::mask::Mask;
