//! Why there is no copy.

use std::io;
use std::path::{Path, PathBuf};

/// Why a corpus was not searched or copied. It prints as one line, with the way out where there is one.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// What is asked does not go with these inputs or directories.
    #[error("{0}")]
    Usage(String),
    /// An input could not be read.
    #[error(transparent)]
    Reading(#[from] lcs_io::Error),
    /// The search lacks memory, or the work was cancelled.
    #[error(transparent)]
    Searching(#[from] lcs_core::Error),
    /// This much memory would be needed in all.
    #[error("this needs {0} bytes of memory")]
    NeedsMemory(usize),
    /// A file or a directory of the copy could not be written.
    #[error("cannot write {}: {}; no copy was made", .0.display(), .1)]
    Writing(PathBuf, io::Error),
    /// Nor could a temporary file.
    #[error("cannot use a temporary file; TMPDIR names its directory: {0}")]
    Temporary(#[from] io::Error),
}

impl Error {
    pub(crate) const CANCELLED: Self = Self::Searching(lcs_core::Error::Cancelled);

    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Self::Writing(path.to_owned(), error)
    }
}
