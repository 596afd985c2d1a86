//! The files below a directory.

use std::path::{Path, PathBuf};
use std::{fs, io};

use ignore::WalkBuilder;
use ignore::overrides::{Override, OverrideBuilder};

use super::stamp;
use crate::error::{Error, ErrorKind};
use crate::file_name;
use crate::input::{Input, label_of};

/// Which files of a directory are meant, in ripgrep's terms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Filter {
    pub(crate) globs: Vec<String>,
    pub(crate) obeys_git: bool,
}

struct Walk {
    globs: Override,
    obeys_git: bool,
    files: Vec<PathBuf>,
    /// The name of each other entry, and what it is.
    others: Vec<(String, &'static str)>,
    /// The real paths of the first directory, and of those that links have led to.
    roots: Vec<PathBuf>,
}

impl Filter {
    /// Refuses a filter that would have no effect on `inputs`.
    pub(super) fn check(&self, inputs: &[Input]) -> Result<(), Error> {
        let flag = if self.obeys_git { "--gitignore" } else { "--glob" };
        if (self.obeys_git || !self.globs.is_empty()) && !inputs.iter().any(Input::is_directory) {
            return Err(Error::usage(format!("{flag} has no effect: no input is a directory")));
        }
        Ok(())
    }

    fn overrides(&self) -> Result<Override, Error> {
        let mut builder = OverrideBuilder::new(std::env::current_dir().unwrap_or_default());
        let added = self.globs.iter().try_for_each(|glob| builder.add(glob).map(drop));
        added
            .and_then(|()| builder.build())
            .map_err(|error| Error::usage(format!("--glob: {error}")))
    }

    /// The regular files below `directory` in path order, links to them included, and a note on the other
    /// entries. Those that are hidden or excluded are passed over in silence.
    pub(super) fn files_below(
        &self,
        directory: &Path,
    ) -> Result<(Vec<PathBuf>, Option<String>), Error> {
        let (globs, obeys_git) = (self.overrides()?, self.obeys_git);
        let mut walk =
            Walk { globs, obeys_git, files: Vec::new(), others: Vec::new(), roots: Vec::new() };
        walk.add(directory)?;
        let (Walk { files, others, .. }, label) = (walk, label_of(directory));
        // A link to a shard that has not been fetched must not pass for a side file.
        let usual = file_name::usual_extension(files.iter().filter_map(|file| file.to_str()));
        let is_shard = |name| {
            usual.is_some_and(|usual| !usual.is_empty() && usual == file_name::extension(name))
        };
        if let Some((name, what)) =
            others.iter().find(|(name, _)| files.is_empty() || is_shard(name))
        {
            let cause = format!("it is {what}, so {label} cannot be read whole; mend or remove it");
            return Err(Error::in_file(ErrorKind::Unsupported, name, cause));
        }
        let all = || WalkBuilder::new(directory).standard_filters(false).build().flatten();
        if files.is_empty() && all().any(|entry| entry.path().is_file()) {
            let cause = "all that it has is hidden or excluded; name those files themselves";
            return Err(Error::in_file(ErrorKind::Unsupported, &label, cause));
        }
        let note = match (others.len(), others.first()) {
            (_, None) => files.is_empty().then(|| format!("{label} has no files")),
            (1, Some((name, what))) => Some(format!("skipped {name}, {what}")),
            (count, Some((name, what))) => Some(format!(
                "skipped {count} entries that are not files; the first is {name}, {what}"
            )),
        };
        Ok((files, note))
    }
}

impl Walk {
    fn add(&mut self, directory: &Path) -> Result<(), Error> {
        self.roots.push(real_path(directory)?);
        let mut builder = WalkBuilder::new(directory);
        builder
            .standard_filters(self.obeys_git)
            .require_git(false)
            .hidden(true)
            .overrides(self.globs.clone());
        // Neighbours differ only in their names, which are slow to take from their paths.
        for entry in
            builder.sort_by_file_path(|a, b| a.as_os_str().cmp(b.as_os_str())).build().skip(1)
        {
            let entry = entry.map_err(|error| match error {
                ignore::Error::WithPath { ref path, ref err }
                    if let Some(cause) = err.io_error() =>
                {
                    Error::io(&label_of(path), cause.kind().into())
                }
                other => Error::io(&label_of(directory), io::Error::other(other)),
            })?;
            match entry.file_type() {
                Some(kind) if kind.is_file() => self.files.push(entry.into_path()),
                Some(kind) if kind.is_dir() => {}
                _ => self.add_other(entry.into_path())?,
            }
        }
        Ok(())
    }

    /// Only regular files are opened: a pipe would wait for ever.
    fn add_other(&mut self, path: PathBuf) -> Result<(), Error> {
        let what = match fs::metadata(&path) {
            Ok(target) if target.is_file() => {
                self.files.push(path);
                return Ok(());
            }
            Ok(target) if target.is_dir() => {
                // One inside the walk is read anyway, and one above it would take in its neighbours.
                let real = real_path(&path)?;
                if !self.roots.iter().any(|root| real.starts_with(root) || root.starts_with(&real))
                {
                    return self.add(&path);
                }
                "a link to a directory"
            }
            Ok(target) if stamp::is_pipe(&target) => "a named pipe",
            Ok(_) => "a socket or a device",
            Err(error) => match error.kind() {
                io::ErrorKind::PermissionDenied => return Err(Error::io(&label_of(&path), error)),
                io::ErrorKind::NotFound => "a link to nothing",
                _ => "a link that is broken or part of a loop",
            },
        };
        self.others.push((label_of(&path), what));
        Ok(())
    }
}

fn real_path(path: &Path) -> Result<PathBuf, Error> {
    path.canonicalize().map_err(|error| Error::io(&label_of(path), error))
}
