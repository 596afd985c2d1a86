//! From the heads of the sources to what is read, and as what.
//!
//! People take "no match" for an all-clear. So each source is read as its owner means it, or is a side file
//! of a directory, or ends the run.

mod beyond_head;
mod directory;
mod objection;
mod options;
mod skip;
mod verdict;

pub(crate) use self::options::Options;
pub(crate) use self::skip::drop_repeated_files;
