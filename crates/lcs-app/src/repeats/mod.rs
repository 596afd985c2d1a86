//! The spans of repeats in files: in memory if they fit, and else `beyond` it, or on a `cluster`.

mod beyond;
mod cluster;
mod held;
mod passes;

pub use self::cluster::Plan;
pub(crate) use self::held::answer;
