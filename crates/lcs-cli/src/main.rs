//! The `lcs` command: arguments, the terminal and the exit status. The rest is in `lcs-app`.

mod allocator;
mod args;
mod progress;
mod request;
mod signals;
mod terminal;
mod wildcards;

use std::error::Error;
use std::io;
use std::mem::ManuallyDrop;
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;

use crate::args::Args;
use crate::terminal::{Terminal, tell};

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(found) => u8::from(!found).into(),
        Err(failure) => {
            tell(&format!("lcs: {failure}"));
            2.into()
        }
    }
}

/// Returns whether there is a match, or a copy.
fn run(args: &Args) -> Result<bool, Box<dyn Error>> {
    let mut request = request::of(args)?;
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    allocator::keep_freed_memory(
        args.max_memory.unwrap_or(usize::MAX),
        request.limits.most_threads(),
    );
    request.listener = Some(Arc::new(Terminal::new(args.quiet, &request)));
    let (report, is_copied) = (request.run(), request.copies.is_any());
    drop(request);
    signals::resume();
    let report = report?;
    if args.explain {
        report.explanation().iter().for_each(|line| tell(line));
    }
    // The system takes the memory back sooner than it could be freed.
    let report = ManuallyDrop::new(report);
    match terminal::print(&report, args.format == args::Format::Human) {
        // Whoever closed the pipe has read all that they wanted.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}").into())
        }
        _ => Ok(is_copied || report.has_match()),
    }
}
