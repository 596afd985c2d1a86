//! `--max-memory`, which is about the whole process, in terms of the libraries' limits.

use crate::Failure;
use crate::args::{Args, Strategy};

/// The program itself, the buffers of its readers, and the rounding of arrays to huge pages.
const BASE: usize = 16 << 20;
/// The same for each thread.
const PER_THREAD: usize = 6 << 20;

fn overhead() -> usize {
    BASE + PER_THREAD * rayon::current_num_threads()
}

/// What the limit leaves for the text and the search.
pub(crate) fn for_data(args: &Args) -> Result<Option<usize>, Failure> {
    args.max_memory
        .map(|limit| limit.checked_sub(overhead()).ok_or_else(|| shortage(args, 1 << 20)))
        .transpose()
}

/// Whether the search can need many times its input, and so should know what the system has.
pub(crate) fn worth_guarding(args: &Args) -> bool {
    args.all || args.min_length.is_some() || args.top.is_some() || args.strategy != Strategy::Auto
}

/// The message for work that would need `bytes` for its data.
pub(crate) fn shortage(args: &Args, bytes: usize) -> Failure {
    let needed = bytes.saturating_add(overhead()).div_ceil(1 << 20);
    match args.max_memory {
        Some(_) => format!("--max-memory is too low: this needs at least {needed}M").into(),
        None => {
            format!("this needs at least {needed} MiB of memory, which is more than is available")
                .into()
        }
    }
}
