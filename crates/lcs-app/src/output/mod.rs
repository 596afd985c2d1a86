//! Writing an answer, one module for each format.

mod escape;
mod findings;
mod format;
mod human;
mod json;
mod plot;
mod raw;
mod tables;

pub use self::escape::for_terminal;
pub(crate) use self::findings::Findings;
pub use self::format::Format;
pub(crate) use self::format::write;
pub use self::human::Style;
pub(crate) use self::plot::{draw, is_plot};
