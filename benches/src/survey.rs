//! A hunt for slow cases: every question on every pair of a dozen real files, at two sizes.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use itertools::Itertools;

use crate::process::{Run, run_to_any_status};
use crate::programs::{Bench, THREADS};
use crate::tables::{figure, time};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Dna,
    Protein,
    Text,
    Binary,
}

const FILES: [(&str, Kind); 12] = [
    ("MG1655.fa", Kind::Dna),
    ("chrX-2.fa", Kind::Dna),
    ("falciparum.fa", Kind::Dna),
    ("reads.fq", Kind::Dna),
    ("proteins-db.fa", Kind::Protein),
    ("gcide.txt", Kind::Text),
    ("wn.txt", Kind::Text),
    ("linux-6.1-fs.txt", Kind::Text),
    ("linux-6.1-documentation.txt", Kind::Text),
    ("register-headers.txt", Kind::Text),
    ("git.bin", Kind::Binary),
    ("gdb.bin", Kind::Binary),
];

/// The flags, and the kind that both files must have for them.
const QUESTIONS: [(&str, Option<Kind>); 10] = [
    ("", None),
    ("-a", None),
    ("-k 1", None),
    ("-k 3", None),
    ("-k 10", None),
    ("-n 100", None),
    ("-l 100", None),
    ("-b", Some(Kind::Dna)),
    ("--as lines", Some(Kind::Text)),
    ("-i", Some(Kind::Text)),
];

/// How many bytes are taken from the start of each file.
const SIZES: [u64; 2] = [200_000, 2_000_000];
const LIMIT_SECONDS: u32 = 2;
/// The status with which `timeout` reports that the limit was reached.
const TIMED_OUT: i32 = 124;
const REFUSED: i32 = 2;
/// A row of output counts as one letter, and has about this many bytes.
const BYTES_PER_ROW: u64 = 40;
/// Time may grow this much more than the input and output do.
const FAIR_EXCESS: f64 = 1.5;
/// Shorter runs say little about growth.
const NOTICEABLE_SECONDS: f64 = 0.1;
const SLOWEST_SHOWN: usize = 25;

/// One question on one pair, at each of the [`SIZES`].
struct Row {
    name: String,
    flags: &'static str,
    runs: [Run; 2],
}

impl Row {
    /// The letters read and the rows written.
    fn volume(&self, size: usize) -> f64 {
        (2 * SIZES[size] + self.runs[size].output_bytes / BYTES_PER_ROW) as f64
    }

    fn nanoseconds_per_letter(&self) -> f64 {
        self.runs[1].seconds * 1e9 / self.volume(1)
    }

    fn growth(&self) -> f64 {
        self.runs[1].seconds / self.runs[0].seconds
    }

    fn outgrows_input(&self) -> bool {
        self.runs[1].seconds >= NOTICEABLE_SECONDS
            && self.growth() > FAIR_EXCESS * self.volume(1) / self.volume(0)
    }
}

/// Runs the rows whose name holds `filter`, and prints the worst.
pub(crate) fn run(bench: &Bench, filter: &str) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let starts = |name| SIZES.map(|size| scratch.path().join(format!("{size}-{name}")));
    for (name, kind) in FILES {
        for (size, start) in SIZES.into_iter().zip(starts(name)) {
            copy_start(&bench.data.join(name), kind, size, &start)
                .with_context(|| format!("{name}, which `cargo xtask data` unpacks"))?;
        }
    }
    let mut rows = Vec::new();
    for ((first, kind), (second, other_kind)) in FILES.into_iter().tuple_combinations() {
        let shared_kind = (kind == other_kind).then_some(kind);
        for (flags, needed) in QUESTIONS {
            let name = format!("{first} {second} {flags}");
            if needed.is_some() && needed != shared_kind || !name.to_lowercase().contains(filter) {
                continue;
            }
            let kind_flags = if shared_kind.is_some() { "" } else { "--as bytes" };
            let [small, large] = [0, 1].map(|size| {
                let inputs = [first, second].map(|name| starts(name)[size].clone());
                run_within_limit(bench, &format!("{kind_flags} {flags}"), &inputs)
            });
            let row = Row { name, flags, runs: [small?, large?] };
            if row.runs[1].status == TIMED_OUT {
                eprintln!("over the limit: {}", row.name);
            }
            rows.push(row);
        }
    }
    print_report(rows);
    Ok(())
}

/// Copies up to `size` bytes, and cuts where no record or character is broken.
fn copy_start(from: &Path, kind: Kind, size: u64, to: &Path) -> Result<()> {
    let mut start = Vec::new();
    File::open(from)?.take(size).read_to_end(&mut start)?;
    if kind != Kind::Binary {
        // A record of FASTQ has four lines.
        let last_end = memchr::memchr_iter(b'\n', &start).skip(3).step_by(4).last();
        start.truncate(last_end.context("it has no lines")? + 1);
    }
    Ok(fs::write(to, start)?)
}

fn run_within_limit(bench: &Bench, flags: &str, inputs: &[PathBuf]) -> Result<Run> {
    let mut command = Command::new("timeout");
    command.arg(LIMIT_SECONDS.to_string()).arg(bench.programs.join("lcs"));
    command.args(["-f", "bed", "-t", &THREADS.to_string()]).args(flags.split_whitespace());
    let run = run_to_any_status(command.args(inputs).stderr(Stdio::null()))?;
    match run.status {
        0 | 1 | REFUSED | TIMED_OUT => Ok(Run { output: String::new(), ..run }),
        status => bail!("{command:?} ended with status {status}"),
    }
}

fn print_report(mut rows: Vec<Row>) {
    rows.sort_by(|a, b| b.nanoseconds_per_letter().total_cmp(&a.nanoseconds_per_letter()));
    println!("\n| Question | Pairs | Median ns per letter | Most | Over the limit | Refused |");
    println!("| --- | --: | --: | --: | --: | --: |");
    for (flags, _) in QUESTIONS {
        let asked = Vec::from_iter(rows.iter().filter(|row| row.flags == flags));
        let ended = |status| asked.iter().filter(|row| row.runs[1].status == status).count();
        if let Some(slowest) = asked.first() {
            println!(
                "| `lcs {flags}` | {} | {} | {} | {} | {} |",
                asked.len(),
                figure(asked[asked.len() / 2].nanoseconds_per_letter()),
                figure(slowest.nanoseconds_per_letter()),
                ended(TIMED_OUT),
                ended(REFUSED),
            );
        }
    }
    print_rows("Slowest per letter", rows.iter().take(SLOWEST_SHOWN));
    print_rows("Growing faster than their input", rows.iter().filter(|row| row.outgrows_input()));
}

fn print_rows<'a>(title: &str, rows: impl Iterator<Item = &'a Row>) {
    let [small, large] = SIZES.map(|size| size as f64 / 1e6);
    println!("\n| {title} | {small} MB each | {large} MB each | ns per letter | Growth |");
    println!("| --- | --: | --: | --: | --: |");
    for row in rows {
        let [small, large] = row.runs.each_ref().map(|run| match run.status {
            TIMED_OUT => format!("over {LIMIT_SECONDS} s"),
            REFUSED => format!("refused in {}", time(run.seconds)),
            _ => time(run.seconds),
        });
        let (per_letter, growth) = (figure(row.nanoseconds_per_letter()), figure(row.growth()));
        println!("| {} | {small} | {large} | {per_letter} | {growth} |", row.name);
    }
}
