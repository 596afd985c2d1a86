//! Noticing that a file is no longer the one that was first looked at.

use std::fs::Metadata;
use std::time::SystemTime;

/// What changes when a file is written to, cut or replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub(super) len: usize,
    modified: Option<SystemTime>,
    /// The device and the inode, which are the same for all names of a file.
    pub(crate) identity: Option<[u64; 2]>,
    /// Unlike the time of modification, this one cannot be set back.
    changed: [i64; 2],
}

impl Stamp {
    pub(super) fn of(file: &Metadata) -> Self {
        #[cfg(unix)]
        let (identity, changed) = {
            use std::os::unix::fs::MetadataExt;
            (Some([file.dev(), file.ino()]), [file.ctime(), file.ctime_nsec()])
        };
        #[cfg(not(unix))]
        let (identity, changed) = (None, [0; 2]);
        Self { len: file.len() as usize, modified: file.modified().ok(), identity, changed }
    }
}

pub(super) fn is_pipe(_file: &Metadata) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::FileTypeExt::is_fifo(&_file.file_type());
    #[cfg(not(unix))]
    false
}
