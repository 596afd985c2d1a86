//! Measuring one workload: `lcs` and its peer in turn, with every answer checked.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use lcs_runtime::{Isa, Level};

use crate::process::{Run, run, run_to_any_status};
use crate::programs::{Bench, Driver, THREADS, length};
use crate::workload::{Table, Workload};

/// Short runs are repeated within a turn until they have taken this long.
const MIN_TURN_SECONDS: f64 = 0.15;
/// Once a workload has taken this long in all, it gets no further turn.
const MAX_SECONDS: f64 = 3.0;
const MANY_THREADS: usize = 64;
/// A first run that is longer than this is not repeated, since warming up is little of its time.
const MAX_WARM_UP_SECONDS: f64 = 30.0;
/// The gain over the release, or from a second thread, is a ratio of two short times. So it takes
/// this many pairs for each turn, and more until they have taken this long.
const PAIRS_PER_TURN: usize = 5;
const PAIRED_SECONDS_PER_TURN: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: u64,
}

/// What the rounds of the paper's algorithms have counted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Work {
    pub(crate) anchors: u64,
    pub(crate) modified_strings: u64,
}

impl Work {
    fn in_explanation(explanation: &str) -> Self {
        let rounds = explanation
            .lines()
            .filter(|line| line.contains(" case: ") || line.contains(", families of "));
        let phrases = rounds.flat_map(|round| round.split([',', ';'])).map(str::trim);
        let total = |number_in: fn(&str) -> Option<&str>| {
            phrases.clone().filter_map(|phrase| number_in(phrase)?.parse::<u64>().ok()).sum()
        };
        Self {
            anchors: total(|phrase| phrase.strip_suffix(" anchors")),
            modified_strings: total(|phrase| phrase.strip_prefix("modified strings ")),
        }
    }
}

/// What bounds the gain on many cores.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scaling {
    /// The share of the work during which one of two threads has nothing to do.
    pub(crate) serial: f64,
    /// The processor time of [`MANY_THREADS`] by that of two.
    pub(crate) overhead: f64,
}

impl Scaling {
    /// Over one core, by Amdahl's law.
    pub(crate) fn gain(self, cores: f64) -> f64 {
        1.0 / (self.serial + (self.overhead.max(1.0) - self.serial) / cores)
    }
}

pub(crate) struct Measured {
    pub(crate) scaling: Option<Scaling>,
    pub(crate) workload: Workload,
    pub(crate) letters: u64,
    pub(crate) answer: u64,
    pub(crate) work: Work,
    pub(crate) ours: Cost,
    pub(crate) peer: Option<Cost>,
    /// The median over the turns of the peer's time by ours.
    pub(crate) ratio: Option<f64>,
    /// How the peer was run, if it has several settings.
    pub(crate) setting: Option<&'static str>,
    /// The seconds of its index, if those are not part of its time.
    pub(crate) indexing: Option<f64>,
    /// The release's time by ours, if it runs in the place of the peers.
    pub(crate) gain: Option<f64>,
    pub(crate) paper: Option<Cost>,
    /// Our time on one thread by that on [`THREADS`].
    pub(crate) speed_up: Option<f64>,
    /// The time of `wc -l`.
    pub(crate) floor: Option<f64>,
    /// Our time for starting and reading alone, by that of `wc -l`.
    pub(crate) reading: Option<f64>,
    /// Our time with each set of kernels that the processor runs.
    pub(crate) kernels: Vec<(Level, f64)>,
}

impl Bench {
    pub(crate) fn measure(&self, workload: &Workload) -> Result<Measured> {
        let ours = |threads| self.lcs(&workload.inputs, &workload.flags, threads);
        // This first run also warms up the page cache, and a virtual machine's memory.
        let log = tempfile::NamedTempFile::new()?;
        let explained = run_to_any_status(ours(THREADS).arg("--explain").stderr(log.reopen()?))?;
        let explanation = std::fs::read_to_string(&log)?;
        let letters = explanation
            .split(" letters")
            .next()
            .and_then(|before| before.rsplit(' ').next()?.parse().ok());
        let letters: u64 =
            letters.filter(|_| explained.status <= 1).with_context(|| explanation.clone())?;
        let output = explained.output;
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

        let drivers = if self.with_peers { self.peer(workload, &output)? } else { Vec::new() };
        let (peer, mut trial) = self.fastest(workload, drivers)?.unzip();
        let (mut our_costs, mut peer_costs) = (Vec::new(), Vec::new());
        if peer.is_none() && explained.seconds > MAX_WARM_UP_SECONDS {
            our_costs.push(Cost { seconds: explained.seconds, peak_bytes: explained.peak_bytes });
        }
        while our_costs.len() < self.turns && spent(&our_costs) + spent(&peer_costs) < MAX_SECONDS {
            our_costs.push(turn(|| checked(&mut ours(THREADS)))?);
            if let Some(peer) = &peer {
                peer_costs.push(trial.take().flatten().map_or_else(|| turn(&peer.run), Ok)?);
            }
        }
        let released = || {
            let run = run(&mut self.release(workload))?;
            ensure!(length(&run.output)? == answer, "the release has another answer");
            Ok(run)
        };
        let gain = || self.ratio_in_pairs(released, || checked(&mut ours(THREADS)));
        let ratios =
            peer_costs.iter().zip(&our_costs).map(|(peer, ours)| peer.seconds / ours.seconds);
        let paper = || turn(|| checked(ours(THREADS).args(["--strategy", "paper"])));
        let is_headline = workload.table == Table::Exact && self.with_peers;
        let speed_up =
            || self.ratio_in_pairs(|| checked(&mut ours(1)), || checked(&mut ours(THREADS)));
        let count_lines = || run(Command::new("wc").arg("-l").args(self.paths(&workload.inputs)));
        let floor = || turn(count_lines);
        // No match can be that long, so no round runs.
        let read = || run(ours(THREADS).arg("-l").arg((letters + 1).to_string()));
        let reading = || self.ratio_in_pairs(read, count_lines);
        let with_kernels = |isa: Isa| {
            turn(|| checked(ours(THREADS).env("LCS_ISA", isa.to_string().to_lowercase())))
        };
        let kernels = || self.of_each_isa(with_kernels);
        let scaling = || self.scaling(|threads| checked(&mut ours(threads)));
        Ok(Measured {
            scaling: (workload.table == Table::Cores).then(scaling).transpose()?,
            workload: workload.clone(),
            letters,
            answer,
            work: Work::in_explanation(&explanation),
            ours: typical(&our_costs),
            peer: peer.is_some().then(|| typical(&peer_costs)),
            ratio: peer.is_some().then(|| median(ratios)),
            setting: peer.as_ref().and_then(|peer| peer.setting),
            indexing: peer.as_ref().and_then(|peer| peer.indexing),
            gain: (!self.with_peers).then(gain).transpose()?,
            paper: (workload.with_paper && self.with_peers).then(paper).transpose()?,
            speed_up: is_headline.then(speed_up).transpose()?,
            floor: is_headline.then(floor).transpose()?.map(|cost| cost.seconds),
            reading: is_headline.then(reading).transpose()?,
            kernels: (workload.table == Table::Processors)
                .then(kernels)
                .transpose()?
                .unwrap_or_default(),
        })
    }

    fn scaling(&self, run: impl Fn(usize) -> Result<Run>) -> Result<Scaling> {
        let (mut pairs, mut seconds) = (Vec::new(), 0.0);
        while pairs.len() < self.turns && seconds < MAX_SECONDS {
            let (two, many) = (run(THREADS)?, run(MANY_THREADS)?);
            let idle = THREADS as f64 * two.seconds - two.busy_seconds;
            pairs.push([idle, many.busy_seconds].map(|seconds| seconds / two.busy_seconds));
            seconds += two.seconds + many.seconds;
        }
        let [serial, overhead] = [0, 1].map(|at| median(pairs.iter().map(|pair| pair[at])));
        Ok(Scaling { serial: serial.clamp(0.0, 1.0), overhead })
    }

    /// The time with each set of kernels. They take turns, so that a slow spell of the machine spares none.
    fn of_each_isa(&self, turn: impl Fn(Isa) -> Result<Cost>) -> Result<Vec<(Level, f64)>> {
        let mut all = Vec::from_iter(Isa::available().map(|isa| (isa, Vec::new())));
        for _ in 0..self.turns {
            for (isa, costs) in &mut all {
                costs.push(turn(*isa)?);
            }
        }
        Ok(all.iter().map(|(isa, costs)| (isa.level(), typical(costs).seconds)).collect())
    }

    /// The median of the first time by the second. Runs alternate, so that a drift of the machine
    /// falls on both alike.
    fn ratio_in_pairs(
        &self,
        first: impl Fn() -> Result<Run>,
        second: impl Fn() -> Result<Run>,
    ) -> Result<f64> {
        let (mut ratios, mut seconds) = (Vec::new(), 0.0);
        let (pairs, least_seconds) =
            (self.turns * PAIRS_PER_TURN, self.turns as f64 * PAIRED_SECONDS_PER_TURN);
        while (ratios.len() < pairs || seconds < least_seconds) && seconds < MAX_SECONDS {
            let (first, second) = (first()?.seconds, second()?.seconds);
            ratios.push(first / second);
            seconds += first + second;
        }
        Ok(median(ratios.into_iter()))
    }

    /// The peer's fastest setting, and what its trial cost if there was a choice.
    fn fastest<'a>(
        &self,
        workload: &Workload,
        mut drivers: Vec<Driver<'a>>,
    ) -> Result<Option<(Driver<'a>, Option<Cost>)>> {
        let (mut settings, inputs) = (
            self.settings.borrow_mut(),
            Vec::from_iter(workload.inputs.iter().map(|input| input.kind())),
        );
        if let Some(&known) = settings.get(&inputs) {
            drivers.retain(|driver| driver.setting.is_none_or(|setting| setting == known));
        }
        if drivers.len() <= 1 {
            return Ok(drivers.pop().map(|only| (only, None)));
        }
        let trial = |driver: Driver<'a>| Ok((turn(&driver.run)?, driver));
        let trials: Vec<_> = drivers.into_iter().map(trial).collect::<Result<_>>()?;
        let best = trials.into_iter().min_by(|a, b| a.0.seconds.total_cmp(&b.0.seconds));
        settings
            .extend(best.iter().filter_map(|(_, driver)| Some((inputs.clone(), driver.setting?))));
        Ok(best.map(|(cost, driver)| (driver, Some(cost))))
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
