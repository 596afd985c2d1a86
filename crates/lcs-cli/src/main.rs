//! The `lcs` command: arguments, the terminal and the exit status. The rest is in `lcs-app`.
#![cfg_attr(all(target_os = "linux", target_env = "gnu", not(test)), no_main)]

mod allocator;
mod args;
#[cfg(all(target_os = "linux", target_env = "gnu", not(test)))]
mod entry;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
#[cfg(target_os = "linux")]
mod huge_pages;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod mathematics;
mod pool;
mod progress;
mod request;
mod terminal;

use std::error::Error;
use std::io;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use clap::Parser;

use crate::args::Args;
use crate::terminal::{Terminal, tell};

// The unwinder is linked in, since loading it as a library would be a tenth of the shortest runs.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
#[allow(unsafe_code)]
// SAFETY: it declares nothing.
unsafe extern "C" {}

#[cfg(not(all(target_os = "linux", target_env = "gnu", not(test))))]
fn main() -> std::process::ExitCode {
    status().into()
}

/// Runs the command, and returns its exit status.
fn status() -> u8 {
    match run(&Args::parse()) {
        Ok(found) => u8::from(!found),
        Err(failure) => {
            tell(&format!("lcs: {failure}"));
            2
        }
    }
}

/// Returns whether there is a match.
fn run(args: &Args) -> Result<bool, Box<dyn Error>> {
    pool::start(args).map_err(|error| format!("cannot start the threads: {error}"))?;
    let mut request = request::of(args);
    request.listener = Some(Arc::new(Terminal::new(args.quiet, &request)));
    let report = request.run()?;
    drop(request);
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
        _ => Ok(report.has_match()),
    }
}
