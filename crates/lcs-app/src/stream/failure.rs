//! Why a pass ends early.

use lcs_runtime::Shortage;

use crate::error::Error;
use crate::request::Request;

#[derive(Debug)]
pub(crate) enum Failure {
    Reading(lcs_io::Error),
    Searching(lcs_core::Error),
    /// The limit on memory would have to be this.
    NeedsMemory(usize),
    Other(Error),
    /// Another lane has failed.
    Abandoned,
}

impl From<lcs_io::Error> for Failure {
    fn from(error: lcs_io::Error) -> Self {
        Self::Reading(error)
    }
}

impl From<lcs_core::Error> for Failure {
    fn from(error: lcs_core::Error) -> Self {
        Self::Searching(error)
    }
}

impl From<Shortage> for Failure {
    fn from(Shortage { needed }: Shortage) -> Self {
        Self::NeedsMemory(needed)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl From<lcs_clean::Error> for Failure {
    fn from(error: lcs_clean::Error) -> Self {
        match error {
            lcs_clean::Error::Reading(error) => Self::Reading(error),
            lcs_clean::Error::Searching(error) => Self::Searching(error),
            lcs_clean::Error::NeedsMemory(needed) => Self::NeedsMemory(needed),
            other => Self::Other(other.into()),
        }
    }
}

/// Inputs have errors of their own, so this is of a temporary file.
impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        lcs_clean::Error::Temporary(error).into()
    }
}

impl Failure {
    /// The limit on memory that the step would have needed, if that is why it has failed.
    pub(crate) fn needed_memory(&self) -> Option<usize> {
        match self {
            Self::Reading(error) => error.needed_memory(),
            Self::Searching(lcs_core::Error::OutOfMemory { needed, .. })
            | Self::NeedsMemory(needed) => Some(*needed),
            _ => None,
        }
    }

    /// `too_little` makes the refusal if a step needs such a limit.
    pub(crate) fn into_error(
        self,
        request: &Request,
        too_little: impl Fn(usize) -> Error,
    ) -> Error {
        match self {
            Self::Reading(error) => match error.needed_memory().zip(request.limits.max_memory) {
                Some((bytes, _)) => too_little(bytes),
                None => error.into(),
            },
            Self::Searching(lcs_core::Error::OutOfMemory { needed, .. })
            | Self::NeedsMemory(needed) => too_little(needed),
            Self::Searching(error) => request.error_of(&error),
            Self::Other(error) => error,
            Self::Abandoned => unreachable!("the failure of another lane takes its place"),
        }
    }
}
