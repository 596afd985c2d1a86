//! Running a whole process, for its time, its peak memory and its output.
#![allow(unsafe_code)]

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: u64,
    pub(crate) output: String,
}

/// Status 1 counts as success, since that is how `lcs` says that it found nothing.
pub(crate) fn run(command: &mut Command) -> Result<Run> {
    let started = Instant::now();
    let mut child =
        command.stdout(Stdio::piped()).spawn().with_context(|| format!("{command:?}"))?;
    let mut output = String::new();
    child.stdout.take().context("no pipe")?.read_to_string(&mut output)?;
    let mut status = 0;
    // SAFETY: `rusage` is plain data, for which zeros are valid; both pointers are to live locals;
    // and the child has not been waited for.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as libc::pid_t, &raw mut status, 0, &raw mut usage), usage)
    };
    let seconds = started.elapsed().as_secs_f64();
    ensure!(
        waited > 0 && libc::WIFEXITED(status) && libc::WEXITSTATUS(status) <= 1,
        "{command:?} failed"
    );
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    Ok(Run { seconds, peak_bytes: usage.ru_maxrss as u64 * unit, output })
}
