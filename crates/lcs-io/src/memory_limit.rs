//! Refusing inputs that cannot fit in memory, before the system kills the process.

use std::fs;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Error;

/// Inputs below this are never refused, so the system need not be asked.
const ALWAYS_FITS: usize = 64 << 20;
/// Room for more letters than this is not asked for in advance. The system might refuse it, and so
/// end the process before the limit could be reported.
pub(crate) const MAX_RESERVED: usize = 1 << 33;

/// The bytes that all readers together may hold.
#[derive(Debug)]
pub(crate) struct MemoryLimit {
    limit: OnceLock<usize>,
    used: AtomicUsize,
    is_tight: bool,
}

impl MemoryLimit {
    /// With no `limit`, it is what the system has available.
    pub(crate) fn new(limit: Option<usize>) -> Self {
        Self {
            limit: limit.map_or_else(OnceLock::new, OnceLock::from),
            used: AtomicUsize::new(0),
            is_tight: limit.is_some(),
        }
    }

    /// Accounts for `bytes` more of `file`.
    pub(crate) fn claim(&self, file: &str, bytes: usize) -> Result<(), Error> {
        let used = self.used.fetch_add(bytes, Ordering::Relaxed) + bytes;
        if used <= ALWAYS_FITS && self.limit.get().is_none() {
            return Ok(());
        }
        let limit = *self
            .limit
            .get_or_init(|| available_memory().map_or(usize::MAX, |free| free + ALWAYS_FITS));
        if used <= limit {
            return Ok(());
        }
        let (needed, limit) = (used.div_ceil(1 << 20), limit >> 20);
        let cause = format!(
            "too large: the inputs need at least {needed} MiB of memory, and {limit} MiB can be had"
        );
        Err(Error { needed_memory: Some(used), ..Error::in_file(file, cause) })
    }

    /// Whether the caller has set the limit, and so wants nothing held twice.
    pub(crate) fn is_tight(&self) -> bool {
        self.is_tight
    }

    /// Forgets what an abandoned attempt has claimed.
    pub(crate) fn reset(&self) {
        self.used.store(0, Ordering::Relaxed);
    }
}

/// Nine tenths of what Linux, and the container if there is one, can give without swapping.
/// `None` on other systems.
pub fn available_memory() -> Option<usize> {
    let info = fs::read_to_string("/proc/meminfo").ok()?;
    let line = info.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
    let system = line.trim().strip_suffix(" kB")?.parse::<usize>().ok()? << 10;
    let container = fs::read_to_string("/sys/fs/cgroup/memory.max")
        .ok()
        .and_then(|max| max.trim().parse().ok());
    Some(system.min(container.unwrap_or(usize::MAX)) / 10 * 9)
}
