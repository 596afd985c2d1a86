//! Running a whole process, for its time, its peak memory and its output.
#![allow(unsafe_code)]

use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

/// More output than this is read and dropped, since a child's peak memory starts from its parent's.
const KEPT_OUTPUT: u64 = 6 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) seconds: f64,
    /// Those of all its threads on a processor.
    pub(crate) busy_seconds: f64,
    pub(crate) peak_bytes: u64,
    pub(crate) status: i32,
    /// The start of standard output, and the size of it all.
    pub(crate) output: String,
    pub(crate) output_bytes: u64,
}

/// Status 1 counts as success, since that is how `lcs` says that it found nothing.
pub(crate) fn run(command: &mut Command) -> Result<Run> {
    let run = run_to_any_status(command)?;
    ensure!(run.status <= 1, "{command:?} failed");
    Ok(run)
}

pub(crate) fn run_to_any_status(command: &mut Command) -> Result<Run> {
    // A child's peak starts from that of its parent, which Linux forgets when told so.
    _ = std::fs::write("/proc/self/clear_refs", "5");
    let started = Instant::now();
    let mut child =
        command.stdout(Stdio::piped()).spawn().with_context(|| format!("{command:?}"))?;
    let (mut pipe, mut kept) = (child.stdout.take().context("no pipe")?, Vec::new());
    (&mut pipe).take(KEPT_OUTPUT).read_to_end(&mut kept)?;
    let output_bytes = kept.len() as u64 + io::copy(&mut pipe, &mut io::sink())?;
    let mut status = 0;
    // SAFETY: `rusage` is plain data, for which zeros are valid; both pointers are to live locals;
    // and the child has not been waited for.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as libc::pid_t, &raw mut status, 0, &raw mut usage), usage)
    };
    let seconds = started.elapsed().as_secs_f64();
    ensure!(waited > 0 && libc::WIFEXITED(status), "{command:?} was killed");
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    let busy =
        [usage.ru_utime, usage.ru_stime].map(|it| it.tv_sec as f64 + it.tv_usec as f64 / 1e6);
    Ok(Run {
        seconds,
        busy_seconds: busy.iter().sum(),
        peak_bytes: usage.ru_maxrss as u64 * unit,
        status: libc::WEXITSTATUS(status),
        output: String::from_utf8(kept)
            .unwrap_or_else(|cut| String::from_utf8_lossy(cut.as_bytes()).into_owned()),
        output_bytes,
    })
}
