//! Measuring one workload: `lcs` and its peer in turn, with every answer checked.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::{Run, run};
use crate::workloads::{Peer, Table, Workload};

/// Every program gets this many threads, whatever the machine has.
pub(crate) const THREADS: usize = 2;
/// Short runs are repeated within a turn until they have taken this long.
const MIN_TURN_SECONDS: f64 = 0.15;
/// Once a peer has taken this long in all, it gets no further turn.
const MAX_PEER_SECONDS: f64 = 8.0;

/// Where programs and inputs are, and how patient to be.
pub(crate) struct Bench {
    pub(crate) programs: PathBuf,
    pub(crate) data: PathBuf,
    pub(crate) turns: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: u64,
}

pub(crate) struct Measured {
    pub(crate) workload: Workload,
    pub(crate) letters: u64,
    pub(crate) answer: u64,
    pub(crate) ours: Cost,
    pub(crate) peer: Cost,
    /// The median over the turns of the peer's time by ours.
    pub(crate) ratio: f64,
    pub(crate) paper: Option<Cost>,
    /// Our time on one thread, and that of `wc -l`.
    pub(crate) one_thread: Option<f64>,
    pub(crate) floor: Option<f64>,
}

impl Bench {
    pub(crate) fn measure(&self, workload: &Workload) -> Result<Measured> {
        // This first run also brings the files into the page cache.
        let explained = self.lcs(workload, THREADS).arg("--explain").output()?;
        let explanation = String::from_utf8_lossy(&explained.stderr);
        let letters = explanation
            .split(" letters")
            .next()
            .and_then(|before| before.rsplit(' ').next()?.parse().ok());
        let letters = letters.with_context(|| explanation.to_string())?;
        let answer = length(&String::from_utf8_lossy(&explained.stdout))?;
        ensure!(
            workload.answer.is_none_or(|known| known == answer),
            "the answer {answer} is not the known one"
        );
        let checked = |run: Run| -> Result<Run> {
            ensure!(run.output.as_bytes() == explained.stdout, "the output has changed");
            Ok(run)
        };

        let (mut ours, mut peer) = (Vec::new(), Vec::<Cost>::new());
        while peer.len() < self.turns
            && peer.iter().map(|cost| cost.seconds).sum::<f64>() < MAX_PEER_SECONDS
        {
            ours.push(turn(|| checked(run(&mut self.lcs(workload, THREADS))?))?);
            peer.push(turn(|| self.peer(workload, answer))?);
        }
        let ratio = median(peer.iter().zip(&ours).map(|(peer, ours)| peer.seconds / ours.seconds));
        let paper =
            || turn(|| checked(run(self.lcs(workload, THREADS).args(["--strategy", "paper"]))?));
        let is_headline = workload.table == Table::Exact;
        let one_thread = || turn(|| checked(run(&mut self.lcs(workload, 1))?));
        let floor = || turn(|| run(Command::new("wc").arg("-l").args(self.paths(workload))));
        Ok(Measured {
            workload: workload.clone(),
            letters,
            answer,
            ours: typical(&ours),
            peer: typical(&peer),
            ratio,
            paper: workload.with_paper.then(paper).transpose()?,
            one_thread: is_headline.then(one_thread).transpose()?.map(|cost| cost.seconds),
            floor: is_headline.then(floor).transpose()?.map(|cost| cost.seconds),
        })
    }

    fn paths(&self, workload: &Workload) -> Vec<PathBuf> {
        workload.inputs.iter().map(|input| input.path(&self.data)).collect()
    }

    fn lcs(&self, workload: &Workload, threads: usize) -> Command {
        let mut command = Command::new(self.programs.join("lcs"));
        command.args(["-t", &threads.to_string()]).args(&workload.flags).args(self.paths(workload));
        command
    }

    /// Runs the peer, and checks that it agrees with `answer`.
    fn peer(&self, workload: &Workload, answer: u64) -> Result<Run> {
        match workload.peer {
            Peer::SuffixArray => {
                let mut command = Command::new(self.programs.join("suffix-array-peer"));
                command
                    .env("OMP_WAIT_POLICY", "passive")
                    .args([THREADS, 2].map(|number| number.to_string()));
                let run = run(command.args(self.paths(workload)))?;
                // As text, letters are not bytes.
                let is_comparable = !workload.flags.iter().any(|flag| flag == "text");
                ensure!(
                    !is_comparable || run.output.trim() == answer.to_string(),
                    "the peer says {}, not {answer}",
                    run.output
                );
                Ok(run)
            }
        }
    }
}

/// The length in the first line of the human format.
fn length(output: &str) -> Result<u64> {
    match output.split(' ').take(2).collect::<Vec<_>>()[..] {
        ["length", number] => Ok(number.parse()?),
        _ if output.starts_with("no match") => Ok(0),
        _ => anyhow::bail!("unexpected output: {output}"),
    }
}

fn turn(mut once: impl FnMut() -> Result<Run>) -> Result<Cost> {
    let mut costs: Vec<Cost> = Vec::new();
    while costs.iter().map(|cost| cost.seconds).sum::<f64>() < MIN_TURN_SECONDS {
        let Run { seconds, peak_bytes, .. } = once()?;
        costs.push(Cost { seconds, peak_bytes });
    }
    Ok(typical(&costs))
}

/// The median time and the highest peak.
fn typical(costs: &[Cost]) -> Cost {
    let peak_bytes = costs.iter().map(|cost| cost.peak_bytes).max().unwrap_or(0);
    Cost { seconds: median(costs.iter().map(|cost| cost.seconds)), peak_bytes }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}
