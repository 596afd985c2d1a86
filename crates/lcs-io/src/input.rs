//! What the user names as an input.

use std::path::PathBuf;

/// A file, standard input, or bytes in memory.
#[derive(Clone, Debug)]
pub struct Input(pub(crate) Origin);

#[derive(Clone, Debug)]
pub(crate) enum Origin {
    File(PathBuf),
    Stdin,
    Bytes { name: String, content: Vec<u8> },
    Literal(Vec<u8>),
}

impl Input {
    /// A file, a named pipe or a device.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Origin::File(path.into()))
    }

    /// Standard input, under the name `-`.
    pub fn stdin() -> Self {
        Self(Origin::Stdin)
    }

    /// The content of a file that is already in memory.
    pub fn bytes(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self(Origin::Bytes { name: name.into(), content: content.into() })
    }

    /// A string that stands for itself: it has no name, is never unpacked, and is text by default.
    pub fn literal(content: impl Into<Vec<u8>>) -> Self {
        Self(Origin::Literal(content.into()))
    }
}
