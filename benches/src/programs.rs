//! Where the programs and their inputs are, and how `lcs` is called.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::Result;

use crate::process::{Run, run_to_any_status};
use crate::workload::{Data, Workload};

/// Every program gets this many threads, whatever the machine has.
pub(crate) const THREADS: usize = 2;

/// The ways to run libsais: their names, threads, and OpenMP's ways of waiting. Which is fastest
/// depends on the input, and on what else the machine does.
pub(crate) const SUFFIX_ARRAY_SETTINGS: [(&str, usize, Option<&str>); 3] =
    [("default", THREADS, None), ("passive", THREADS, Some("passive")), ("1 thread", 1, None)];

/// A peer with one setting.
pub(crate) struct Driver<'a> {
    pub(crate) setting: Option<&'static str>,
    /// The seconds that its index has taken, if that is built apart.
    pub(crate) indexing: Option<f64>,
    /// Runs it once.
    pub(crate) run: Box<dyn Fn() -> Result<Run> + 'a>,
}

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

    /// A peer that is built on libsais, in one of the [`SUFFIX_ARRAY_SETTINGS`].
    pub(crate) fn libsais(&self, program: &str, threads: usize, waiting: Option<&str>) -> Command {
        let mut command = Command::new(self.programs.join(program));
        command
            .env_remove("OMP_WAIT_POLICY")
            .envs(waiting.map(|policy| ("OMP_WAIT_POLICY", policy)));
        command.arg(threads.to_string());
        command
    }

    pub(crate) fn release(&self, workload: &Workload) -> Command {
        self.version_of_lcs(&self.released, &workload.inputs, &workload.flags, THREADS)
    }

    /// Whether the release takes the question and the inputs of `workload`.
    pub(crate) fn release_answers(&self, workload: &Workload) -> Result<bool> {
        // It cannot read Parquet, but skips those files and reports no match.
        if workload.inputs.iter().any(|input| input.kind().ends_with("parquet")) {
            return Ok(false);
        }
        Ok(run_to_any_status(self.release(workload).stderr(Stdio::null()))?.status <= 1)
    }

    fn version_of_lcs(
        &self,
        program: &Path,
        inputs: &[Data],
        flags: &[String],
        threads: usize,
    ) -> Command {
        let mut command = Command::new(program);
        // The flags name a copy's directory as `DIR`.
        let copy = self.data.join("copy");
        _ = std::fs::remove_dir_all(&copy);
        let flags =
            flags.iter().map(|flag| if flag == "DIR" { copy.as_os_str() } else { flag.as_ref() });
        command.args(["--quiet", "-t", &threads.to_string()]).args(flags).args(self.paths(inputs));
        command
    }
}

/// The longest match, by the first line of the human format or of PAF. Spans give the letters that they
/// cover, and TSV and BED give 0.
pub(crate) fn length(output: &str) -> Result<u64> {
    let words: Vec<&str> = output.lines().next().unwrap_or_default().split_whitespace().collect();
    match words[..] {
        ["length", length, ..] | [_, _, _, _, _, _, _, _, _, _, length, "255", ..] => {
            Ok(length.parse()?)
        }
        [_, "span" | "spans", _, covered, "of", ..] => Ok(covered.parse()?),
        ["a", "match", .., "longest", length, "median", _]
        | ["a", "match", .., "longest", length] => Ok(length.trim_end_matches(',').parse()?),
        [] | ["no", "match", ..] | ["index" | "pair", ..] | [_, _, _, _, "0", "+" | "-"] => Ok(0),
        _ => anyhow::bail!("unexpected output: {output}"),
    }
}
