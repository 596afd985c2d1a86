//! Why inputs could not be read.

use std::panic::AssertUnwindSafe;
use std::{fmt, io};

/// What has gone wrong, for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// There is no such file.
    Missing,
    /// The system refused or failed to read it, or it changed while it was read.
    Unreadable,
    /// Compressed data is damaged or cut off.
    Corrupt,
    /// The content breaks the rules of its format or encoding.
    Malformed,
    /// It has content that would not be searched: it is in a format that is not read, or gives no letter.
    Unsupported,
    /// The inputs are of kinds that cannot be compared, such as DNA and prose.
    MixedKinds,
    /// They do not fit in memory; see [`Error::needed_memory`].
    TooLarge,
    /// The options do not go together, or not with these inputs.
    Usage,
}

/// Why inputs could not be read. It prints as one line that names the file and the cause, and the
/// way out where there is one.
///
/// ```
/// use lcs_io::{ErrorKind, Input, Reader};
///
/// let error = Reader::new().read(&[Input::bytes("a.fa", ">a\nACGTACGTACGT\nAC1T\n")]).unwrap_err();
/// assert_eq!((error.kind(), error.file(), error.line()), (ErrorKind::Malformed, Some("a.fa"), Some(3)));
/// ```
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    file: Option<String>,
    line: Option<u64>,
    needed_memory: Option<usize>,
    /// The error of the system or of a decoder. It is only ever read, so no panic can leave it half changed.
    source: Option<AssertUnwindSafe<io::Error>>,
}

impl Error {
    /// What has gone wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The input that is at fault, if one is.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line of the fault, from 1, if it has one.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// If the inputs were too large: about how many bytes they need. What had not been read by then
    /// is estimated, and for a pipe it is not known.
    pub fn needed_memory(&self) -> Option<usize> {
        self.0.needed_memory
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let (message, file, line) = (message.into(), None, None);
        Self(Box::new(Details { kind, message, file, line, needed_memory: None, source: None }))
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn in_file(kind: ErrorKind, file: &str, cause: impl fmt::Display) -> Self {
        Self::new(kind, format!("{file}: {cause}")).about(file)
    }

    /// The file needs a Cargo feature that is off.
    #[cfg(not(all(feature = "codecs", feature = "parquet", feature = "unicode")))]
    pub(crate) fn lacking(file: &str, what: &str, feature: &str) -> Self {
        Self::in_file(
            ErrorKind::Unsupported,
            file,
            format!("{what} needs the feature `{feature}` of lcs-io"),
        )
    }

    pub(crate) fn at_line(file: &str, line: usize, cause: impl fmt::Display) -> Self {
        let mut error = Self::in_file(ErrorKind::Malformed, file, format!("line {line}: {cause}"));
        error.0.line = Some(line as u64);
        error
    }

    pub(crate) fn at_byte(file: &str, offset: u64, cause: impl fmt::Display) -> Self {
        Self::in_file(ErrorKind::Malformed, file, format!("byte {offset}: {cause}"))
    }

    /// The system's error, or one of ours that has come through [`io::Read`].
    pub(crate) fn io(file: &str, error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error: io::Error| {
            let kind = match error.kind() {
                io::ErrorKind::NotFound => ErrorKind::Missing,
                io::ErrorKind::OutOfMemory => ErrorKind::TooLarge,
                _ => ErrorKind::Unreadable,
            };
            let cause = error.to_string();
            Self::in_file(kind, file, cause.split(" (os error").next().unwrap_or(&cause))
                .caused_by(error)
        })
    }

    /// Notes the file of a message that names it already.
    pub(crate) fn about(mut self, file: &str) -> Self {
        self.0.file = Some(file.to_owned());
        self
    }

    pub(crate) fn caused_by(mut self, source: io::Error) -> Self {
        self.0.source = Some(AssertUnwindSafe(source));
        self
    }

    pub(crate) fn needing(mut self, bytes: usize) -> Self {
        self.0.needed_memory = Some(bytes);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_deref().map(|error| error as _)
    }
}
