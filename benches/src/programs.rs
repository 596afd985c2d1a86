//! Where the programs and their inputs are, and how `lcs` is called.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::process::{Run, run};
use crate::workload::{Data, Workload};

/// Every program gets this many threads, whatever the machine has.
pub(crate) const THREADS: usize = 2;

pub(crate) struct Bench {
    pub(crate) programs: PathBuf,
    pub(crate) released: PathBuf,
    pub(crate) data: PathBuf,
    pub(crate) with_peers: bool,
    /// The peer's fastest setting on each kind of inputs that it has been tried on.
    pub(crate) settings: RefCell<HashMap<Vec<String>, &'static str>>,
    /// How often each program runs at most.
    pub(crate) turns: usize,
}

impl Bench {
    pub(crate) fn paths(&self, inputs: &[Data]) -> Vec<PathBuf> {
        inputs.iter().map(|input| input.path(&self.data)).collect()
    }

    pub(crate) fn lcs(&self, inputs: &[Data], flags: &[String], threads: usize) -> Command {
        self.version_of_lcs(&self.programs.join("lcs"), inputs, flags, threads)
    }

    /// Runs the release on `workload`, and also returns the length that it has found.
    pub(crate) fn run_release(&self, workload: &Workload) -> Result<(Run, u64)> {
        let (inputs, flags) = (&workload.inputs, &workload.flags);
        let run = run(&mut self.version_of_lcs(&self.released, inputs, flags, THREADS))?;
        length(&run.output).map(|length| (run, length))
    }

    fn version_of_lcs(
        &self,
        program: &Path,
        inputs: &[Data],
        flags: &[String],
        threads: usize,
    ) -> Command {
        let mut command = Command::new(program);
        command.args(["--quiet", "-t", &threads.to_string()]).args(flags).args(self.paths(inputs));
        command
    }
}

/// The length in the first line of the human format or of PAF.
pub(crate) fn length(output: &str) -> Result<u64> {
    let words: Vec<&str> = output.lines().next().unwrap_or_default().split_whitespace().collect();
    match words[..] {
        ["length", length, ..] | [_, _, _, _, _, _, _, _, _, _, length, "255", ..] => {
            Ok(length.parse()?)
        }
        [] | ["no", "match", _] => Ok(0),
        _ => anyhow::bail!("unexpected output: {output}"),
    }
}
