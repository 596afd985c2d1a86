//! The quadratic last resort: every alignment of the two strings.

mod gram;
mod scan;
mod walk;

pub(crate) use self::scan::{cost, cost_of, scan};
