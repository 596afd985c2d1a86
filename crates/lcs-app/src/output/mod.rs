//! Writing an answer, one module for each format.

mod escape;
mod findings;
mod format;
mod histogram;
mod human;
mod json;
mod ledger;
mod plot;
mod raw;
mod row;
mod rows;
mod sheet;
mod site;
mod span_rows;
mod spool;
mod tables;

pub use self::escape::for_terminal;
pub(crate) use self::findings::Findings;
pub(crate) use self::format::write;
pub use self::format::{Detail, Format};
pub use self::human::Style;
pub(crate) use self::human::masked_line;
pub(crate) use self::ledger::Ledger;
pub(crate) use self::plot::{draw, is_plot};
pub(crate) use self::row::{Found, Row};
pub(crate) use self::sheet::SpanSheet;
pub(crate) use self::site::{Site, Whereabouts};
