//! Why a request gets no report.

use std::fmt;

/// What has gone wrong, for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The options do not go together, or not with these inputs.
    Usage,
    /// An input could not be read.
    Input(lcs_io::ErrorKind),
    /// The work or its result does not fit in the memory.
    OutOfMemory,
    /// The listener has asked to stop.
    Cancelled,
    /// The system refused to start a thread, or to write a file.
    System,
}

/// Why a request gets no report. It prints as one line, with the way out where there is one.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// What has gone wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }
}

impl From<lcs_io::Error> for Error {
    fn from(error: lcs_io::Error) -> Self {
        let kind = match error.kind() {
            lcs_io::ErrorKind::Usage => ErrorKind::Usage,
            lcs_io::ErrorKind::TooLarge => ErrorKind::OutOfMemory,
            other => ErrorKind::Input(other),
        };
        Self::new(kind, error.to_string())
    }
}

impl From<lcs_clean::Error> for Error {
    fn from(error: lcs_clean::Error) -> Self {
        let is_usage = matches!(error, lcs_clean::Error::Usage(_));
        Self::new(if is_usage { ErrorKind::Usage } else { ErrorKind::System }, error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
