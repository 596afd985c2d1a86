//! JSON as programs really write it, Python included: with `NaN`, and with halves of surrogate pairs.
//! No library takes both.
//!
//! ```text
//! bytes --series--> one object --tree--> its values --selection--> the strings in the named fields
//! ```

mod selection;
mod series;
mod string;
mod tree;

pub(crate) use self::selection::{Misfit, Selection, Wanted};
pub(crate) use self::series::Series;
pub(crate) use self::string::first_escape;
#[cfg(feature = "parquet")]
pub(crate) use self::tree::Value;
pub(crate) use self::tree::{Fault, Tree, list_keys};
