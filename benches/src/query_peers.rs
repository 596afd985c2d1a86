//! Driving the peers for queries, and checking every record's length against ours.

use std::fs::File;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::process::{Run, run};
use crate::programs::{Bench, Driver, SUFFIX_ARRAY_SETTINGS, THREADS};
use crate::workload::{Peer, Workload};

impl Bench {
    /// The suffix array in each of its settings.
    pub(crate) fn each_record_peer<'a>(
        &'a self,
        workload: &'a Workload,
    ) -> Result<Vec<Driver<'a>>> {
        let (ours, least) =
            (self.our_lengths(workload)?, workload.flag("-l").map_or(Ok(1), str::parse)?);
        let driver = |(setting, threads, waiting)| {
            let ours = ours.clone();
            let run = Box::new(move || {
                let run = run(self
                    .libsais("each-record-peer", threads, waiting)
                    .args(self.paths(&workload.inputs)))?;
                let theirs = run
                    .output
                    .lines()
                    .map(|line| line.parse().map(|len: u32| if len < least { 0 } else { len }));
                // With mismatches, it is only a yardstick.
                ensure!(
                    theirs.collect::<Result<Vec<_>, _>>()? == ours || workload.has("-k"),
                    "the peer has other lengths"
                );
                Ok(run)
            });
            Driver { setting: Some(setting), indexing: None, run }
        };
        Ok(SUFFIX_ARRAY_SETTINGS.map(driver).into())
    }

    /// GenomeTools or BWA. The index is built once, and its time is kept apart.
    pub(crate) fn indexed_peer<'a>(&'a self, workload: &'a Workload) -> Result<Driver<'a>> {
        let (ours, scratch) = (self.our_lengths(workload)?, tempfile::tempdir()?);
        let [queries, corpus] = [0, 1].map(|input| workload.inputs[input].path(&self.data));
        let (index, is_bwa) = (scratch.path().join("index"), workload.peer == Peer::Bwa);
        let quiet = move |words: &str| {
            let mut command = Command::new(if is_bwa { "bwa" } else { "gt" });
            command.args(words.split(' ')).stderr(Stdio::null());
            command
        };
        let indexing = match is_bwa {
            true => run(quiet("index -p").arg(&index).arg(corpus)),
            false => run(quiet("suffixerator -dna -tis -suf -ssp -indexname")
                .arg(&index)
                .arg("-db")
                .arg(corpus)),
        }?;
        let run = Box::new(move || {
            let (output, mut command) = (
                scratch.path().join("output"),
                quiet(if is_bwa {
                    "fastmap -w 1 -l 1"
                } else {
                    "matstat -min 1 -output querypos -esa"
                }),
            );
            command.arg(&index).args((!is_bwa).then_some("-query")).arg(&queries);
            let run = into_file(&command, &output)?;
            let theirs = longest_of_each(&output, is_bwa)?;
            // BWA puts random bases in the place of N, and lets matches cross the ends of records.
            let differences =
                ours.iter().zip(&theirs).filter(|(ours, theirs)| ours != theirs).count();
            ensure!(
                theirs.len() == ours.len()
                    && differences <= if is_bwa { ours.len() / 100 } else { 0 },
                "the peer has {differences} other lengths"
            );
            Ok(run)
        });
        Ok(Driver { setting: None, indexing: Some(indexing.seconds), run })
    }

    /// Its index is kept beside the inputs, and is not timed.
    pub(crate) fn bowtie<'a>(&'a self, workload: &'a Workload) -> Result<Driver<'a>> {
        let [guides, genome] = [0, 1].map(|input| workload.inputs[input].path(&self.data));
        let (folder, threads) = (self.data.join("bowtie"), THREADS.to_string());
        let index = folder.join(workload.inputs[1].kind());
        if !index.with_added_extension("rev.2.ebwt").exists() {
            std::fs::create_dir_all(&folder)?;
            run(Command::new("bowtie-build")
                .args(["-q", "--threads", &threads])
                .args([&genome, &index]))?;
        }
        // The same in any order of the rows. These columns have the guide, the strand and the start.
        let sum = |table: tempfile::NamedTempFile, columns: [usize; 3]| {
            let hasher = BuildHasherDefault::<DefaultHasher>::new();
            let hash = |row: String| hasher.hash_one(columns.map(|at| row.split('\t').nth(at)));
            BufReader::new(table).lines().map_while(Result::ok).map(hash).fold(0, u64::wrapping_add)
        };
        let ours = tempfile::NamedTempFile::new()?;
        into_file(&self.lcs(&workload.inputs, &workload.flags, THREADS), ours.path())?;
        let expected = sum(ours, [3, 5, 1]);
        let run = Box::new(move || {
            let (output, mut command) = (tempfile::NamedTempFile::new()?, Command::new("bowtie"));
            command.args([
                "-p",
                &threads,
                "-f",
                "-a",
                "-v",
                workload.flag("-k").unwrap_or("0"),
                "-x",
            ]);
            let run = into_file(command.args([&index, &guides]), output.path())?;
            ensure!(sum(output, [0, 1, 3]) == expected, "the peer has other places");
            Ok(run)
        });
        Ok(Driver { setting: None, indexing: None, run })
    }

    fn our_lengths(&self, workload: &Workload) -> Result<Vec<u32>> {
        let flags = workload.flags.iter().filter(|flag| !flag.starts_with("--format=")).cloned();
        let (table, flags) = (
            tempfile::NamedTempFile::new()?,
            Vec::from_iter(["--format=tsv".to_owned()].into_iter().chain(flags)),
        );
        into_file(&self.lcs(&workload.inputs, &flags, THREADS), table.path())?;
        let length = |row: std::io::Result<String>| {
            Ok(row?.split('\t').nth(2).context("a row is short")?.parse()?)
        };
        BufReader::new(table).lines().skip(1).map(length).collect()
    }
}

/// Runs `command` with its output in a file, since this process must stay small.
fn into_file(command: &Command, path: &Path) -> Result<Run> {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", r#"exec "$@" > "$0" 2> /dev/null"#])
        .arg(path)
        .arg(command.get_program())
        .args(command.get_args());
    run(&mut shell)
}

/// Both peers print a line for each query, and then one for each match.
fn longest_of_each(output: &Path, is_bwa: bool) -> Result<Vec<u32>> {
    let mut lengths = Vec::<u32>::new();
    for line in BufReader::new(File::open(output)?).lines() {
        let line = line?;
        let length = match Vec::from_iter(line.split_whitespace().take(3))[..] {
            ["SQ" | "unit", ..] => {
                lengths.push(0);
                0
            }
            ["EM", start, end] => end.parse::<u32>()? - start.parse::<u32>()?,
            [_, length] if !is_bwa => length.parse()?,
            _ => 0,
        };
        lengths.last_mut().into_iter().for_each(|longest| *longest = length.max(*longest));
    }
    Ok(lengths)
}
