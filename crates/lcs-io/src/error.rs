//! Why inputs could not be read.

use std::io;

/// One line that names the file and the cause, and the way out where there is one.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub(crate) message: String,
    pub(crate) needed_memory: Option<usize>,
}

impl Error {
    /// If the inputs were too large: how many bytes they had reached.
    pub fn needed_memory(&self) -> Option<usize> {
        self.needed_memory
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), needed_memory: None }
    }

    pub(crate) fn in_file(file: &str, cause: impl std::fmt::Display) -> Self {
        Self::new(format!("{file}: {cause}"))
    }

    pub(crate) fn at_line(file: &str, line: usize, cause: impl std::fmt::Display) -> Self {
        Self::new(format!("{file}: line {line}: {cause}"))
    }

    pub(crate) fn io(file: &str, error: &io::Error) -> Self {
        let cause = error.to_string();
        Self::in_file(file, cause.split(" (os error").next().unwrap_or(&cause))
    }
}
