//! Directories that appear whole or not at all. Each is written under a hidden name beside its place, and then renamed.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use lcs_io::Input;
use tempfile::TempDir;

use super::copies::Copies;
use crate::error::Error;

/// The copies while they are written. Dropping it removes them.
#[derive(Debug)]
pub struct Staging(Vec<(TempDir, PathBuf)>);

impl Staging {
    /// Makes a hidden directory for each of the `copies`.
    ///
    /// # Errors
    /// If one is not new or empty, lies within one of the `inputs` or another copy, or cannot be written.
    pub fn new(copies: &Copies, inputs: &[Input]) -> Result<Self, Error> {
        let inputs = inputs
            .iter()
            .filter(|it| it.is_directory())
            .filter_map(|it| it.path()?.canonicalize().ok());
        let (inputs, mut places) = (Vec::from_iter(inputs), Vec::<PathBuf>::new());
        for (selection, path) in copies.directories() {
            let place = real_path(path).map_err(Error::writing(path))?;
            let objection = if inputs.iter().any(|input| place.starts_with(input)) {
                Some("lies within an input")
            } else if places
                .iter()
                .any(|other| place.starts_with(other) || other.starts_with(&place))
            {
                Some("overlaps another copy")
            } else {
                why_taken(&place)
            };
            if let Some(objection) = objection {
                let (flag, path) = (selection.name(), path.display());
                return Err(Error::Usage(format!(
                    "--{flag}: {path} {objection}; name a new directory outside the inputs"
                )));
            }
            places.push(place);
        }
        let stage = |place: PathBuf| {
            // Directories between the two are made only when the copy is whole.
            let beside = place.ancestors().skip(1).find(|it| it.exists()).unwrap_or(&place);
            let hidden = tempfile::Builder::new().prefix(".lcs-unfinished-").tempdir_in(beside);
            Ok((hidden.map_err(Error::writing(&place))?, place))
        };
        places.into_iter().map(stage).collect::<Result<_, _>>().map(Self)
    }

    /// Where each copy is written, in the order of [`Copies::directories`].
    pub fn directories(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(|(hidden, _)| hidden.path())
    }

    /// Gives the copies their names.
    ///
    /// # Errors
    /// If one has been taken in the meantime. Then none gets its name.
    pub fn finish(self) -> Result<(), Error> {
        for (number, (hidden, place)) in self.0.iter().enumerate() {
            if let Err(error) = rename(hidden.path(), place) {
                self.0[..number].iter().for_each(|(hidden, place)| _ = fs::rename(place, hidden));
                return Err(Error::writing(place)(error));
            }
        }
        Ok(())
    }
}

fn rename(hidden: &Path, place: &Path) -> io::Result<()> {
    place.parent().map_or(Ok(()), fs::create_dir_all)?;
    if let Ok(empty) = fs::metadata(place) {
        fs::set_permissions(hidden, empty.permissions())?;
        fs::remove_dir(place)?;
    }
    fs::rename(hidden, place)
}

/// With all links resolved, though its last parts may not exist yet.
fn real_path(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let known = path.ancestors().find(|it| it.symlink_metadata().is_ok()).unwrap_or(&path);
    let new = path.components().skip(known.components().count());
    if new.clone().any(|part| part == Component::ParentDir) {
        return Err(io::ErrorKind::NotFound.into());
    }
    Ok(new.fold(known.canonicalize()?, |path, part| path.join(part)))
}

/// Why another directory cannot be moved to this `place`.
fn why_taken(place: &Path) -> Option<&'static str> {
    let metadata = fs::metadata(place).ok()?;
    #[cfg(unix)]
    if let Ok(above) = fs::metadata(place.join(".."))
        && std::os::unix::fs::MetadataExt::dev(&above)
            != std::os::unix::fs::MetadataExt::dev(&metadata)
    {
        return Some("is a mount point, so only a directory within it can appear at once");
    }
    match () {
        () if !metadata.is_dir() => Some("is a file"),
        () if fs::read_dir(place).is_ok_and(|mut entries| entries.next().is_some()) => {
            Some("is not empty")
        }
        () => std::env::current_dir()
            .is_ok_and(|it| it == place)
            .then_some("is the current directory"),
    }
}
