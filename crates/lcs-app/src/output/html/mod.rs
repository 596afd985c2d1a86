//! The `html` format: one page of evidence, with a ranked table and then texts side by side.
//!
//! It has no script and no outside resource. All that comes from the inputs passes through `escape`.

mod matches;
mod page;
mod queries;

pub(super) use self::matches::{of_list, of_pairs};
pub(super) use self::queries::QueryPage;
