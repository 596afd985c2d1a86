//! The files below a directory.

use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::error::Error;
use crate::input::label_of;

/// Files, and a note on the entries that are none.
pub(super) type Listing = (Vec<PathBuf>, Option<String>);

/// The regular files below `directory` in path order, links to them included, and a note on the other
/// entries. Hidden entries are passed over in silence.
pub(super) fn files_below(directory: &Path) -> Result<Listing, Error> {
    let is_shown = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let (mut files, mut others) = (Vec::new(), Vec::new());
    // Neighbours differ only in their names, which are slow to take from their paths.
    let by_name = |a: &DirEntry, b: &DirEntry| a.path().as_os_str().cmp(b.path().as_os_str());
    for entry in
        WalkDir::new(directory).min_depth(1).sort_by(by_name).into_iter().filter_entry(is_shown)
    {
        let entry = entry.map_err(|error| {
            let label = label_of(error.path().unwrap_or(directory));
            Error::io(&label, error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into()))
        })?;
        if !entry.file_type().is_dir() {
            match obstacle(&entry)? {
                None => files.push(entry.into_path()),
                Some(what) => others.push(format!("{}, {what}", label_of(entry.path()))),
            }
        }
    }
    let note = match &others[..] {
        [] => files.is_empty().then(|| format!("{} has no files", label_of(directory))),
        [only] => Some(format!("skipped {only}")),
        [first, ..] => Some(format!(
            "skipped {} entries that are not files; the first is {first}",
            others.len()
        )),
    };
    Ok((files, note))
}

/// What an entry is, if not a regular file. Opening a pipe would wait for ever.
fn obstacle(entry: &DirEntry) -> Result<Option<&'static str>, Error> {
    let target = match entry.path_is_symlink().then(|| fs::metadata(entry.path())) {
        None => entry.file_type(),
        Some(Ok(target)) => target.file_type(),
        Some(Err(error)) => {
            return match error.kind() {
                io::ErrorKind::PermissionDenied => Err(Error::io(&label_of(entry.path()), error)),
                io::ErrorKind::NotFound => Ok(Some("a link to nothing")),
                _ => Ok(Some("a link that is broken or part of a loop")),
            };
        }
    };
    Ok(match () {
        () if target.is_file() => None,
        () if target.is_dir() => Some("a link to a directory"),
        () if is_pipe(target) => Some("a named pipe"),
        () => Some("a socket or a device"),
    })
}

#[cfg(unix)]
fn is_pipe(file_type: FileType) -> bool {
    std::os::unix::fs::FileTypeExt::is_fifo(&file_type)
}

#[cfg(not(unix))]
fn is_pipe(_: FileType) -> bool {
    false
}
