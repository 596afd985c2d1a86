//! Measuring one workload: `lcs` and its peer in turn, with every answer checked.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::{Run, run};
use crate::workloads::{Data, Table, Workload};

/// Every program gets this many threads, whatever the machine has.
pub(crate) const THREADS: usize = 2;
/// Short runs are repeated within a turn until they have taken this long.
const MIN_TURN_SECONDS: f64 = 0.15;
/// Once a workload has taken this long in all, it gets no further turn.
const MAX_SECONDS: f64 = 3.0;
/// The gain from threads is a ratio of two short times, so it takes this many pairs for each turn.
const PAIRS_PER_TURN: usize = 5;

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
    pub(crate) peer: Option<Cost>,
    /// The median over the turns of the peer's time by ours.
    pub(crate) ratio: Option<f64>,
    pub(crate) paper: Option<Cost>,
    /// Our time on one thread by that on [`THREADS`].
    pub(crate) speed_up: Option<f64>,
    /// The time of `wc -l`.
    pub(crate) floor: Option<f64>,
}

impl Bench {
    pub(crate) fn measure(&self, workload: &Workload) -> Result<Measured> {
        let ours = |threads| self.lcs(&workload.inputs, &workload.flags, threads);
        // This first run also brings the files into the page cache.
        let explained = ours(THREADS).arg("--explain").output()?;
        let explanation = String::from_utf8_lossy(&explained.stderr);
        let letters = explanation
            .split(" letters")
            .next()
            .and_then(|before| before.rsplit(' ').next()?.parse().ok());
        let letters = letters
            .filter(|_| explained.status.code() != Some(2))
            .with_context(|| explanation.to_string())?;
        let output = String::from_utf8(explained.stdout)?;
        let answer = length(&output)?;
        ensure!(
            workload.answer.is_none_or(|known| known == answer),
            "the answer {answer} is not the known one"
        );
        let checked = |command: &mut Command| -> Result<Run> {
            let run = run(command)?;
            ensure!(run.output == output, "the output has changed");
            Ok(run)
        };

        let peer = self.peer(workload, &output)?;
        let (mut our_costs, mut peer_costs) = (Vec::new(), Vec::new());
        while our_costs.len() < self.turns && spent(&our_costs) + spent(&peer_costs) < MAX_SECONDS {
            our_costs.push(turn(|| checked(&mut ours(THREADS)))?);
            peer_costs.extend(peer.as_ref().map(turn).transpose()?);
        }
        let ratios =
            peer_costs.iter().zip(&our_costs).map(|(peer, ours)| peer.seconds / ours.seconds);
        let paper = || turn(|| checked(ours(THREADS).args(["--strategy", "paper"])));
        let is_headline = workload.table == Table::Exact;
        let speed_up = || self.speed_up(|threads| checked(&mut ours(threads)));
        let floor =
            || turn(|| run(Command::new("wc").arg("-l").args(self.paths(&workload.inputs))));
        Ok(Measured {
            workload: workload.clone(),
            letters,
            answer,
            ours: typical(&our_costs),
            peer: peer.is_some().then(|| typical(&peer_costs)),
            ratio: peer.is_some().then(|| median(ratios)),
            paper: workload.with_paper.then(paper).transpose()?,
            speed_up: is_headline.then(speed_up).transpose()?,
            floor: is_headline.then(floor).transpose()?.map(|cost| cost.seconds),
        })
    }

    /// Runs alternate, so that a drift of the machine falls on both alike.
    fn speed_up(&self, once: impl Fn(usize) -> Result<Run>) -> Result<f64> {
        let pair = |_| Ok(once(1)?.seconds / once(THREADS)?.seconds);
        let ratios: Result<Vec<f64>> = (0..self.turns * PAIRS_PER_TURN).map(pair).collect();
        Ok(median(ratios?.into_iter()))
    }

    pub(crate) fn paths(&self, inputs: &[Data]) -> Vec<PathBuf> {
        inputs.iter().map(|input| input.path(&self.data)).collect()
    }

    pub(crate) fn lcs(&self, inputs: &[Data], flags: &[String], threads: usize) -> Command {
        let mut command = Command::new(self.programs.join("lcs"));
        command.args(["--quiet", "-t", &threads.to_string()]).args(flags).args(self.paths(inputs));
        command
    }
}

/// The length in the first line of the human format or of PAF.
pub(crate) fn length(output: &str) -> Result<u64> {
    let words: Vec<&str> = output.lines().next().unwrap_or_default().split_whitespace().collect();
    match words[..] {
        ["length", length, ..] | [.., length, "255", _] => Ok(length.parse()?),
        [] | ["no", "match", _] => Ok(0),
        _ => anyhow::bail!("unexpected output: {output}"),
    }
}

fn turn(mut once: impl FnMut() -> Result<Run>) -> Result<Cost> {
    let mut costs: Vec<Cost> = Vec::new();
    while spent(&costs) < MIN_TURN_SECONDS {
        let Run { seconds, peak_bytes, .. } = once()?;
        costs.push(Cost { seconds, peak_bytes });
    }
    Ok(typical(&costs))
}

fn spent(costs: &[Cost]) -> f64 {
    costs.iter().map(|cost| cost.seconds).sum()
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
