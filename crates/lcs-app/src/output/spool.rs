//! Rows that are held back until the last is known, so that a failure leaves no table that could pass
//! for a whole one.

use std::io::{self, Seek, Write};
use std::sync::{Mutex, PoisonError};

use tempfile::SpooledTempFile;

#[derive(Debug)]
pub(super) struct Spool(Mutex<SpooledTempFile>);

impl Spool {
    /// Rows beyond `room` bytes wait in a temporary file.
    pub(super) fn new(room: usize) -> Self {
        Self(Mutex::new(SpooledTempFile::new(room)))
    }

    pub(super) fn writer(&mut self) -> &mut impl Write {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// Moves the rows of `later` to its end.
    pub(super) fn append(&mut self, later: &mut Self) -> io::Result<()> {
        later.copy_to(self.writer())?;
        let later = later.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        later.set_len(0).and_then(|()| later.rewind())
    }

    pub(super) fn copy_to(&self, out: &mut impl Write) -> io::Result<()> {
        let mut rows = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        rows.rewind()?;
        io::copy(&mut *rows, out).map(drop)
    }
}
