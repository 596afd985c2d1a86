//! Driving the peers, and checking their answers against ours.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::process::{Run, run};
use crate::programs::{Bench, Driver, SUFFIX_ARRAY_SETTINGS, THREADS, length};
use crate::workload::{Peer, Workload};

impl Peer {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::None => "",
            Self::SuffixArray | Self::SuffixArrayOf(_) | Self::EachRecord => "suffix array",
            Self::GenomeTools => "GenomeTools",
            Self::Bwa => "BWA",
            Self::ExactSuffixArray => "exact suffix array",
            Self::Vmatch(_) | Self::VmatchRepeats | Self::VmatchWindows => "Vmatch",
            Self::Bowtie => "Bowtie",
            Self::Emem => "E-MEM",
            Self::Mummer => "MUMmer",
            Self::OneStrand(_) => "lcs, one strand",
            Self::OtherInputs { name, .. }
            | Self::Simpler { name, .. }
            | Self::Script { name, .. } => name,
            Self::Unpacker => "unpacking alone",
            Self::LineCount => "`wc -l`",
        }
    }
}

impl Bench {
    /// The workload's peer in each of its settings, if it is installed. `output` is what `lcs` printed.
    pub(crate) fn peer<'a>(
        &'a self,
        workload: &'a Workload,
        output: &'a str,
    ) -> Result<Vec<Driver<'a>>> {
        let (answer, paths) = (length(output)?, self.paths(&workload.inputs));
        let agreed = move |run: Run, theirs: u64| {
            ensure!(theirs == answer, "the peer says {theirs}, not {answer}");
            Ok(run)
        };
        let run: Box<dyn Fn() -> Result<Run>> = match workload.peer {
            Peer::SuffixArray | Peer::ExactSuffixArray | Peer::SuffixArrayOf(_) => {
                let paths = if let Peer::SuffixArrayOf(text) = workload.peer {
                    self.paths(&[text])
                } else {
                    paths
                };
                let driver = |(setting, threads, waiting): (_, usize, Option<&'static str>)| {
                    let paths = paths.clone();
                    let run = Box::new(move || {
                        let run = run(self
                            .libsais("suffix-array-peer", threads, waiting)
                            .arg(question_for_suffix_array(workload))
                            .args(&paths))?;
                        let theirs = if workload.peer == Peer::SuffixArray {
                            run.output.trim().parse()?
                        } else {
                            answer
                        };
                        agreed(run, theirs)
                    });
                    Driver { setting: Some(setting), indexing: None, run }
                };
                // On the text of the shards, a trial takes minutes.
                let tried = if let Peer::SuffixArrayOf(_) = workload.peer { 2 } else { 3 };
                return Ok(SUFFIX_ARRAY_SETTINGS.into_iter().take(tried).map(driver).collect());
            }
            Peer::Unpacker => return Ok(unpackers(&paths)),
            Peer::EachRecord => return self.each_record_peer(workload),
            Peer::GenomeTools if is_installed("gt") => {
                return Ok(vec![self.indexed_peer(workload)?]);
            }
            Peer::Bwa if is_installed("bwa") => return Ok(vec![self.indexed_peer(workload)?]),
            Peer::Bowtie if is_installed("bowtie") => {
                return Ok(vec![self.bowtie(workload)?]);
            }
            Peer::VmatchWindows if is_installed("vmatch") => Box::new(move || {
                let [least, k] = ["-l", "-k"].map(|flag| workload.flag(flag).unwrap_or("0"));
                let query =
                    paths.get(1).into_iter().flat_map(|path| ["-q".as_ref(), path.as_os_str()]);
                vmatch(&paths[0], Command::new("vmatch").args(["-l", least, "-h", k]).args(query))
            }),
            Peer::OneStrand(inputs) => Box::new(move || {
                let run = run(&mut self.lcs(&inputs, &[], THREADS))?;
                let theirs = length(&run.output)?;
                agreed(run, theirs)
            }),
            Peer::OtherInputs { inputs, .. } => {
                Box::new(move || run(&mut self.lcs(&inputs, &workload.flags, THREADS)))
            }
            Peer::Simpler { flags, .. } => Box::new(move || {
                run(self.lcs(&workload.inputs, &[], THREADS).args(flags.split_whitespace()))
            }),
            Peer::Script { program, script, .. } if is_installed(program) => Box::new(move || {
                let mut shell = Command::new("bash");
                shell
                    .args(["-eo", "pipefail", "-c", script, "-"])
                    .args(&paths)
                    .env("LCS", self.programs.join("lcs"));
                run(&mut shell)
                    .and_then(|run| (run.status == 0).then_some(run).context("the peer has failed"))
            }),
            Peer::LineCount => Box::new(move || run(Command::new("wc").arg("-l").args(&paths))),
            Peer::Vmatch(share) if is_installed("vmatch") => Box::new(move || {
                let (least, k) = (
                    (answer as f64 * share).round().to_string(),
                    workload.flag("-k").unwrap_or("0"),
                );
                let run = vmatch(
                    &paths[0],
                    Command::new("vmatch")
                        .args(["-l", &least, "-h", k, "-allmax", "-q"])
                        .arg(&paths[1]),
                )?;
                let theirs = run
                    .output
                    .lines()
                    .filter_map(|line| line.split_whitespace().next()?.parse().ok())
                    .max();
                agreed(run, theirs.unwrap_or(0))
            }),
            Peer::VmatchRepeats if is_installed("vmatch") => Box::new(move || {
                let least = workload.flag("-l").context("Vmatch needs a length")?;
                let run = vmatch(&paths[0], Command::new("vmatch").args(["-l", least]))?;
                ensure!(
                    triples(&run.output, [2, 6, 0]) == triples(output, [7, 2, 10]),
                    "the peer lists other repeats"
                );
                Ok(run)
            }),
            Peer::Emem | Peer::Mummer
                if is_installed("mummer")
                    && (workload.peer == Peer::Mummer || is_installed("e-mem")) =>
            {
                let least = workload.flag("-l").context("E-MEM needs a length")?;
                // PAF's target start, query start and length, with starts from 1 as the peers count.
                let ours = triples(output, [7, 2, 10])
                    .into_iter()
                    .map(|[a, b, len]| [a + 1, b + 1, len])
                    .collect();
                let same_set = move |run: Run| {
                    ensure!(
                        triples(&run.output, [0, 1, 2]) == ours,
                        "the peer lists other matches"
                    );
                    Ok(run)
                };
                let mummer = move |kind, paths: &[PathBuf]| {
                    run(Command::new("mummer")
                        .args([kind, "-n", "-l", least])
                        .args(paths)
                        .stderr(Stdio::null()))
                };
                if workload.peer == Peer::Emem {
                    same_set(mummer("-maxmatch", &paths)?)?;
                }
                Box::new(move || {
                    if workload.peer == Peer::Mummer {
                        return same_set(mummer("-mum", &paths)?);
                    }
                    // It leaves files in its working directory.
                    let (scratch, mut command) = (tempfile::tempdir()?, Command::new("e-mem"));
                    command.current_dir(&scratch).args([
                        "-n",
                        "-l",
                        least,
                        "-t",
                        &THREADS.to_string(),
                    ]);
                    same_set(run(command.args(
                        paths.iter().map(std::path::absolute).collect::<Result<Vec<_>, _>>()?,
                    ))?)
                })
            }
            _ => return Ok(Vec::new()),
        };
        Ok(vec![Driver { setting: None, indexing: None, run }])
    }
}

/// Each checks all files at once, in a process for each, and writes nothing.
fn unpackers<'a>(paths: &[PathBuf]) -> Vec<Driver<'a>> {
    let driver = |setting: &'static str| {
        let (mut words, paths) = (setting.split(' '), paths.to_vec());
        let (program, flags) =
            (words.next().filter(|name| is_installed(name))?, Vec::from_iter(words));
        let run = Box::new(move || {
            let check = |path| run(Command::new(program).args(&flags).arg("-t").arg(path));
            let runs = std::thread::scope(|scope| {
                let threads =
                    Vec::from_iter(paths.iter().map(|path| scope.spawn(move || check(path))));
                threads
                    .into_iter()
                    .map(|thread| thread.join().expect("no panic"))
                    .collect::<Result<Vec<_>>>()
            })?;
            ensure!(runs.iter().all(|run| run.status == 0), "{program} has failed");
            runs.into_iter().max_by(|a, b| a.seconds.total_cmp(&b.seconds)).context("no input")
        });
        Some(Driver { setting: Some(setting), indexing: None, run })
    };
    let is_bgzf = paths.iter().all(|path| path.to_string_lossy().ends_with(".bgzf.gz"));
    let parallel = is_bgzf.then_some("bgzip -@2");
    ["igzip", "libdeflate-gunzip", "pigz"].into_iter().chain(parallel).filter_map(driver).collect()
}

fn question_for_suffix_array(workload: &Workload) -> String {
    match (workload.has("-r"), workload.flag("-l").filter(|_| workload.has("--spans"))) {
        (true, Some(len)) => format!("repeated-spans={len}"),
        (false, Some(len)) => format!("spans={len}"),
        (true, None) => "repeat".to_owned(),
        (false, None) => workload.flag("-q").unwrap_or("all").to_owned(),
    }
}

/// Indexes `sequences`, and runs `search` on the index. The cost is that of both.
fn vmatch(sequences: &Path, search: &mut Command) -> Result<Run> {
    let scratch = tempfile::tempdir()?;
    let index = scratch.path().join("index");
    let tables = "-dna -pl -tis -suf -lcp -bwt -bck -sti1 -indexname".split(' ');
    let indexing = run(Command::new("mkvtree").arg("-db").arg(sequences).args(tables).arg(&index))?;
    let search = run(search.arg(&index))?;
    let peak_bytes = indexing.peak_bytes.max(search.peak_bytes);
    Ok(Run { seconds: indexing.seconds + search.seconds, peak_bytes, ..search })
}

fn is_installed(program: &str) -> bool {
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|directory| Path::exists(&directory.join(program)));
    if !found {
        eprintln!("{program} is not installed, so the next row goes without it");
    }
    found
}

/// The numbers in three columns of each line that has them.
fn triples(output: &str, columns: [usize; 3]) -> BTreeSet<[u64; 3]> {
    let triple = |line: &str| {
        let [a, b, c] = columns.map(|column| line.split_whitespace().nth(column)?.parse().ok());
        Some([a?, b?, c?])
    };
    output.lines().filter_map(triple).collect()
}
