//! The `lcs` command: arguments, the terminal and the exit status. The rest is in `lcs-app`.

mod allocator;
mod args;
#[cfg(target_os = "linux")]
mod huge_pages;
mod progress;
mod request;
mod terminal;

use std::error::Error;
use std::io;
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;

use crate::args::Args;
use crate::terminal::{Terminal, tell};

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(found) => ExitCode::from(u8::from(!found)),
        Err(failure) => {
            tell(&format!("lcs: {failure}"));
            ExitCode::from(2)
        }
    }
}

/// Returns whether there is a match.
fn run(args: &Args) -> Result<bool, Box<dyn Error>> {
    allocator::prepare(args.max_memory.is_some());
    // Under a limit on memory, the library starts as many threads as fit. Otherwise this thread is
    // one of the workers, so that no parallel step starts by waiting for a wake-up.
    if args.max_memory.is_none() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(args.threads.map_or(0, usize::from));
        pool.use_current_thread()
            .build_global()
            .map_err(|error| format!("cannot start the threads: {error}"))?;
    }
    let mut request = request::of(args);
    request.listener = Some(Arc::new(Terminal::new(args.quiet, &request)));
    let report = request.run()?;
    drop(request);
    if args.explain {
        report.explanation().iter().for_each(|line| tell(line));
    }
    match terminal::print(&report, args.format == args::Format::Human) {
        // Whoever closed the pipe has read all that they wanted.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}").into())
        }
        _ => Ok(report.has_match()),
    }
}
