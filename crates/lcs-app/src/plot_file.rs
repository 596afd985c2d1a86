//! Saving a plot so that a forgotten or mistyped name costs no data.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use lcs_io::Input;
use same_file::Handle;

use crate::error::{Error, ErrorKind};
use crate::output;

/// A place where a plot may go.
pub(crate) struct PlotFile<'a> {
    path: &'a Path,
}

impl<'a> PlotFile<'a> {
    /// Checks, before any work is done, that `path` is new, empty or one of our plots, and no input.
    pub(crate) fn claim(path: &'a Path, inputs: &[Input]) -> Result<Self, Error> {
        // Only regular files are opened here: a named pipe would wait for its other end.
        let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
        let file = Self { path };
        if let Some(plot) = handle(path) {
            let of_input = |input: &Input| {
                if input.is_stdin() { Handle::stdin().ok() } else { handle(input.path()?) }
            };
            if inputs.iter().filter_map(of_input).any(|input| input == plot) {
                return Err(file.refusal("an input"));
            }
            if Handle::stdout().is_ok_and(|output| output == plot) {
                return Err(file.refusal("the standard output"));
            }
        }
        file.check_content()?;
        let directory = file.target().parent().map(|directory| Path::new(".").join(directory));
        fs::metadata(directory.unwrap_or_default()).map_err(|error| file.failure(&error))?;
        Ok(file)
    }

    /// The plot appears whole or not at all: it is written beside its place, and then moved there.
    pub(crate) fn save(self, svg: &str) -> Result<(), Error> {
        self.check_content()?;
        let (target, old) = (self.target(), fs::metadata(self.path).ok());
        let write = || {
            if old.as_ref().is_some_and(|old| !old.is_file()) {
                return fs::write(self.path, svg);
            }
            let directory = Path::new(".").join(target.parent().unwrap_or(&target));
            // Unlike the default, this gives the file the permissions that any new one has.
            let mut new = tempfile::Builder::new()
                .prefix(".lcs-plot")
                .make_in(directory, |path| File::create_new(path))?;
            new.write_all(svg.as_bytes())?;
            old.map_or(Ok(()), |old| new.as_file().set_permissions(old.permissions()))?;
            new.as_file().sync_all()?;
            Ok(new.persist(&target).map(drop)?)
        };
        write().map_err(|error| self.failure(&error))
    }

    fn check_content(&self) -> Result<(), Error> {
        let Ok(metadata) = fs::metadata(self.path) else { return Ok(()) };
        if is_stream(&metadata) {
            return Ok(());
        }
        let mut start = Vec::new();
        let read = File::open(self.path).and_then(|file| file.take(1024).read_to_end(&mut start));
        read.map_err(|error| self.failure(&error))?;
        match metadata.is_file() && (start.is_empty() || output::is_plot(&start)) {
            true if metadata.permissions().readonly() => Err(self.refusal("read-only")),
            true => Ok(()),
            false => Err(self.refusal("not a plot by lcs")),
        }
    }

    /// A link stays, and the file behind it is replaced.
    fn target(&self) -> PathBuf {
        fs::canonicalize(self.path).unwrap_or_else(|_| self.path.to_owned())
    }

    fn refusal(&self, what: &str) -> Error {
        Error::usage(format!("--plot would overwrite {}, which is {what}", self.path.display()))
    }

    fn failure(&self, error: &io::Error) -> Error {
        Error::new(ErrorKind::System, format!("cannot write {}: {error}", self.path.display()))
    }
}

/// Whether writing to it destroys nothing: a pipe, a terminal or /dev/null.
#[cfg(unix)]
fn is_stream(metadata: &fs::Metadata) -> bool {
    use std::os::unix::fs::FileTypeExt;
    metadata.file_type().is_fifo() || metadata.file_type().is_char_device()
}

#[cfg(not(unix))]
fn is_stream(_: &fs::Metadata) -> bool {
    false
}
