//! The files below a directory.

use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::error::{Error, ErrorKind};
use crate::file_name;
use crate::input::label_of;

/// Files, and a note on the entries that are none.
pub(super) type Listing = (Vec<PathBuf>, Option<String>);

/// The regular files below `directory` in path order, links to them included, and a note on the other
/// entries. Hidden entries are passed over in silence.
pub(super) fn files_below(directory: &Path) -> Result<Listing, Error> {
    let mut walk = Walk::default();
    walk.add(directory)?;
    let (Walk { files, others, has_hidden, .. }, label) = (walk, label_of(directory));
    if !others.is_empty() {
        // A link to a shard that has not been fetched must not pass for a side file.
        let usual = file_name::usual_extension(files.iter().filter_map(|file| file.to_str()));
        let is_shard = |name: &str| {
            usual.is_some_and(|usual| !usual.is_empty() && usual == file_name::extension(name))
        };
        if let Some((name, what)) =
            others.iter().find(|(name, _)| files.is_empty() || is_shard(name))
        {
            let cause = format!("it is {what}, so {label} cannot be read whole; mend or remove it");
            return Err(Error::in_file(ErrorKind::Unsupported, name, cause));
        }
    }
    if files.is_empty() && has_hidden {
        let cause = "all that it has is hidden; name those files themselves";
        return Err(Error::in_file(ErrorKind::Unsupported, &label, cause));
    }
    let note = match &others[..] {
        [] => files.is_empty().then(|| format!("{label} has no files")),
        [(name, what)] => Some(format!("skipped {name}, {what}")),
        [(name, what), ..] => Some(format!(
            "skipped {} entries that are not files; the first is {name}, {what}",
            others.len()
        )),
    };
    Ok((files, note))
}

#[derive(Default)]
struct Walk {
    files: Vec<PathBuf>,
    /// The name of each other entry, and what it is.
    others: Vec<(String, &'static str)>,
    has_hidden: bool,
    /// The real paths of the first directory, and of those that links have led to.
    roots: Vec<PathBuf>,
}

impl Walk {
    fn add(&mut self, directory: &Path) -> Result<(), Error> {
        self.roots.push(real_path(directory)?);
        // Neighbours differ only in their names, which are slow to take from their paths.
        let by_name = |a: &DirEntry, b: &DirEntry| a.path().as_os_str().cmp(b.path().as_os_str());
        let mut entries = WalkDir::new(directory).min_depth(1).sort_by(by_name).into_iter();
        while let Some(entry) = entries.next() {
            let entry = entry.map_err(|error| {
                let label = label_of(error.path().unwrap_or(directory));
                Error::io(
                    &label,
                    error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into()),
                )
            })?;
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            self.has_hidden |= is_hidden;
            match (is_hidden, entry.file_type().is_dir()) {
                (true, true) => entries.skip_current_dir(),
                (false, false) => self.add_entry(entry)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Only regular files are opened: a pipe would wait for ever.
    fn add_entry(&mut self, entry: DirEntry) -> Result<(), Error> {
        let target = match entry.path_is_symlink() {
            true => fs::metadata(entry.path()).map(|target| target.file_type()),
            false => Ok(entry.file_type()),
        };
        let what = match target {
            Ok(target) if target.is_file() => {
                self.files.push(entry.into_path());
                return Ok(());
            }
            Ok(target) if target.is_dir() => {
                // One inside the walk is read anyway, and one above it would take in its neighbours.
                let real = real_path(entry.path())?;
                if !self.roots.iter().any(|root| real.starts_with(root) || root.starts_with(&real))
                {
                    return self.add(entry.path());
                }
                "a link to a directory"
            }
            Ok(target) if is_pipe(target) => "a named pipe",
            Ok(_) => "a socket or a device",
            Err(error) => match error.kind() {
                io::ErrorKind::PermissionDenied => {
                    return Err(Error::io(&label_of(entry.path()), error));
                }
                io::ErrorKind::NotFound => "a link to nothing",
                _ => "a link that is broken or part of a loop",
            },
        };
        self.others.push((label_of(entry.path()), what));
        Ok(())
    }
}

fn real_path(path: &Path) -> Result<PathBuf, Error> {
    path.canonicalize().map_err(|error| Error::io(&label_of(path), error))
}

#[cfg(unix)]
fn is_pipe(file_type: FileType) -> bool {
    std::os::unix::fs::FileTypeExt::is_fifo(&file_type)
}

#[cfg(not(unix))]
fn is_pipe(_: FileType) -> bool {
    false
}
