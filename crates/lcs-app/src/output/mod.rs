//! Writing an answer. There are five kinds, and each can be written in several formats.
//!
//! | Answer | Held in | Written by |
//! |---|---|---|
//! | matches | `findings` | `rows` |
//! | a result for each query | `query_table` | `query_rows`, and `human`'s summary |
//! | every match of the queries | `hit_table` | `rows` and `query_rows` |
//! | pairs of strings | `pair_table` | itself, and `rows` |
//! | spans | `span_table` | `rows` |

mod copied;
mod escape;
mod findings;
mod histogram;
mod hit_table;
mod html;
mod human;
mod json;
mod layout;
mod pair_table;
mod pane;
mod parallel;
mod plot;
mod query_result;
mod query_rows;
mod query_table;
mod raw;
mod rows;
mod site;
mod span_table;
mod spool;
mod totals;

pub(crate) use self::copied::Copied;
pub use self::escape::for_terminal;
pub(crate) use self::findings::Findings;
pub(crate) use self::hit_table::HitTable;
pub use self::human::Style;
pub(crate) use self::human::masked_line;
pub(crate) use self::layout::Layout;
pub use self::layout::{Detail, Format};
pub(crate) use self::pair_table::PairTable;
pub(crate) use self::pane::Surroundings;
pub(crate) use self::plot::{draw, is_plot};
pub(crate) use self::query_result::{Found, QueryResult, RecordLen};
pub(crate) use self::query_table::QueryTable;
pub(crate) use self::rows::Source;
pub(crate) use self::site::{Site, Whereabouts, whole_len};
pub(crate) use self::span_table::SpanTable;
pub(crate) use self::totals::{Searched, Totals};
