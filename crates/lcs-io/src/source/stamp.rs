//! Noticing that a file is no longer the one that was first looked at.

use std::fs::Metadata;
use std::time::SystemTime;

/// What changes when a file is written to, cut or replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    pub(super) len: usize,
    modified: Option<SystemTime>,
    pub(super) identity: Option<Identity>,
    /// Unlike the time of modification, this one cannot be set back.
    changed: [i64; 2],
}

/// The device and the inode.
pub(crate) type Identity = [u64; 2];

impl Stamp {
    pub(super) fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        let changed = {
            use std::os::unix::fs::MetadataExt;
            [metadata.ctime(), metadata.ctime_nsec()]
        };
        #[cfg(not(unix))]
        let changed = [0; 2];
        Self {
            len: metadata.len() as usize,
            modified: metadata.modified().ok(),
            identity: identity(metadata),
            changed,
        }
    }
}

#[cfg(unix)]
fn identity(metadata: &Metadata) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    Some([metadata.dev(), metadata.ino()])
}

#[cfg(not(unix))]
fn identity(_: &Metadata) -> Option<Identity> {
    None
}

/// What tells a pipe from all others; `None` for anything that can be read twice.
#[cfg(unix)]
pub(super) fn pipe_identity(metadata: &Metadata) -> Option<Identity> {
    use std::os::unix::fs::FileTypeExt;
    identity(metadata)
        .filter(|_| metadata.file_type().is_fifo() || metadata.file_type().is_socket())
}

#[cfg(not(unix))]
pub(super) fn pipe_identity(_: &Metadata) -> Option<Identity> {
    None
}
