//! The `lcs` command: read the inputs, search, print.
#![forbid(unsafe_code)]

mod args;
mod memory;
mod output;
mod progress;
mod question;

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use lcs_core::Answer;
use lcs_io::Corpus;

use crate::args::Args;
use crate::output::{Report, escape};
use crate::progress::ProgressBar;

type Failure = Box<dyn Error + Send + Sync>;

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(found) => ExitCode::from(u8::from(!found)),
        Err(failure) => {
            tell(&format!("lcs: {failure}"));
            ExitCode::from(2)
        }
    }
}

/// Returns whether there is a match.
fn run(args: &Args) -> Result<bool, Failure> {
    // Once glibc has freed a block this large, it reuses smaller ones and does not unmap them, which
    // would interrupt every thread. That saves a twentieth of a short run.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(1 << 20)));
    // With this thread as one of the workers, no parallel step starts by waiting for a wake-up.
    let threads = args.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    let (reader, search) = (question::reader(args)?, question::search(args)?);
    question::check_plot_path(args)?;

    // A bar would write over someone who types the input.
    let bar = ProgressBar::new(args.quiet || question::reads_terminal(args));
    let started = Instant::now();
    let corpus = reader.read(&question::inputs(args)).map_err(|error| {
        match (error.needed_memory(), args.max_memory) {
            (Some(bytes), Some(_)) => memory::shortage(args, bytes),
            _ => error.into(),
        }
    })?;
    let reading = started.elapsed();
    corpus.notes().iter().for_each(|note| bar.suspend(|| tell(&format!("lcs: {note}"))));
    question::check(args, &corpus)?;
    let answer =
        bar.watch(search).run(corpus.text()).map_err(|error| question::explain(args, &error))?;
    drop(bar);
    if args.explain {
        explain(&corpus, &answer, [reading, started.elapsed()]);
    }

    let report = Report { corpus: &corpus, answer: &answer };
    if let Some(path) = &args.plot {
        std::fs::write(path, report.plot())
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    match report.print(args.format) {
        // Whoever closed the pipe has read all that they wanted.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}").into())
        }
        _ => Ok(!answer.matches.is_empty()),
    }
}

fn explain(corpus: &Corpus, answer: &Answer, times: [Duration; 2]) {
    let ([reading, total], text) = (times.map(|time| time.as_secs_f64() * 1e3), corpus.text());
    let (strings, width) = (text.layout().string_count(), text.letters().width());
    let letters: usize = text.layout().records().iter().map(ExactSizeIterator::len).sum();
    tell(&format!(
        "instruction set: {}; threads: {}",
        text.letters().isa(),
        rayon::current_num_threads()
    ));
    tell(&format!(
        "read {strings} strings of {}: {letters} letters at {width} bits; {reading:.2} ms",
        corpus.kind()
    ));
    answer
        .rounds
        .iter()
        .zip(1..)
        .for_each(|(round, number)| tell(&format!("round {number}: {round}")));
    tell(&format!("total: {total:.2} ms"));
}

/// Writes one line to standard error, where a failure has nowhere left to be reported.
fn tell(line: &str) {
    _ = writeln!(io::stderr(), "{}", escape::for_terminal(line));
}
