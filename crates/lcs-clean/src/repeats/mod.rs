//! The repeated spans of a corpus that is larger than memory.
//!
//! Equal windows have equal *minimizers*: the least hash among their keys of a few letters. So the text is dealt out in
//! *pieces*, each with the neighbouring windows that share one. Sorted by minimizer and position, all copies of a window
//! lie together and in order. Any slice of those is then an ordinary search in memory, and the spans are united.
//!
//! ```text
//!   batches --deal--> pieces --sort--> slices --search--> spans --sort--> united spans
//! ```
//!
//! A piece whose minimizer occurs once has no copy, and is not searched. If one minimizer has more than a slice holds,
//! the exact copies among its pieces are dropped as they come. If that is not enough, it is dealt again with longer keys.

mod deal;
mod positions;
mod settle;
mod slice;
mod spans;
mod spelling;

pub use self::positions::Positions;
pub use self::settle::Repeats;
pub use self::spans::{Span, Spans};
