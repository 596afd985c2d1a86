//! What the user names as an input.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::byte_strings::ByteStrings;
use crate::encoding::stray::escape_invalid;

/// A file, a directory, standard input, or bytes in memory, which its clones share.
#[derive(Clone, Debug)]
pub struct Input(pub(crate) Arc<Origin>);

#[derive(Clone, Debug)]
pub(crate) enum Origin {
    File(PathBuf),
    Stdin,
    Bytes { name: String, content: Vec<u8> },
    Literal(Vec<u8>),
    Strings(Strings),
}

/// Strings in memory, each of which is a record.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strings {
    pub(crate) contents: ByteStrings,
    /// A name is empty if the string has none.
    pub(crate) names: ByteStrings,
    /// The number of the first.
    pub(crate) first: usize,
}

impl Input {
    /// A file, a named pipe, a device, or a directory with all the files below it.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Arc::new(Origin::File(path.into())))
    }

    /// Standard input, under the name `-`.
    pub fn stdin() -> Self {
        Self(Arc::new(Origin::Stdin))
    }

    /// The content of a file that is already in memory.
    pub fn bytes(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self(Arc::new(Origin::Bytes { name: name.into(), content: content.into() }))
    }

    /// A string that stands for itself: it has no name, is never unpacked, and is text by default.
    pub fn literal(content: impl Into<Vec<u8>>) -> Self {
        Self(Arc::new(Origin::Literal(content.into())))
    }

    /// A record for each of `strings`, whose [line](crate::Record::line) is its number from 1. They are
    /// UTF-8, bytes or little-endian tokens, as the kind asks, and have no say in that. Unless it is read
    /// beside other inputs than these, text keeps its line ends, so positions count the characters that were
    /// given. Neither [lines](crate::Reader::lines) nor a [separator](crate::Reader::separator) divide them.
    pub fn strings(strings: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        Self::named_strings(1, strings.into_iter().map(|string| ("", string)))
    }

    /// The same, numbered from `first` on, and with a name before each string. An empty name is none.
    pub fn named_strings(
        first: usize,
        strings: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>,
    ) -> Self {
        let mut all = Strings { first, ..Strings::default() };
        for (name, content) in strings {
            all.names.push(name.as_ref().as_bytes());
            all.contents.push(content.as_ref());
        }
        Self(Arc::new(Origin::Strings(all)))
    }

    /// Its path, if it is a [file](Input::file).
    pub fn path(&self) -> Option<&Path> {
        if let Origin::File(path) = &*self.0 { Some(path) } else { None }
    }

    /// Its bytes as they are saved, if it is a regular file or in memory.
    pub fn size(&self) -> Option<u64> {
        match &*self.0 {
            Origin::File(path) => path.metadata().ok().filter(Metadata::is_file).map(|it| it.len()),
            Origin::Stdin => None,
            Origin::Bytes { content, .. } | Origin::Literal(content) => Some(content.len() as u64),
            Origin::Strings(strings) => Some(strings.contents.joined().len() as u64),
        }
    }

    /// Whether it is a directory, or a link to one.
    pub fn is_directory(&self) -> bool {
        self.path().is_some_and(Path::is_dir)
    }

    /// Whether it is [standard input](Input::stdin).
    pub fn is_stdin(&self) -> bool {
        matches!(*self.0, Origin::Stdin)
    }

    /// How messages and results refer to it, if it is input number `index`.
    pub(crate) fn label(&self, index: usize) -> String {
        match &*self.0 {
            Origin::File(path) => label_of(path),
            Origin::Stdin => "-".to_owned(),
            Origin::Bytes { name, .. } => name.clone(),
            Origin::Literal(_) | Origin::Strings(_) => format!("string {}", index + 1),
        }
    }
}

pub(crate) fn label_of(path: &Path) -> String {
    escape_invalid(path.as_os_str().as_encoded_bytes())
}
