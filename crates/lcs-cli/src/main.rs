//! The `lcs` command: read the inputs, search, print.
#![forbid(unsafe_code)]

mod args;
mod output;
mod question;

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use crate::args::Args;
use crate::output::{Report, escape};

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
    // With this thread as one of the workers, no parallel step starts by waiting for a wake-up.
    let threads = args.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    let search = question::search(args)?;
    let started = Instant::now();
    let corpus = question::reader(args)?.read(&question::inputs(args))?;
    corpus.notes().iter().for_each(|note| tell(&format!("lcs: {note}")));
    if args.explain {
        let (text, time) = (corpus.text(), started.elapsed().as_secs_f64() * 1e3);
        let (strings, width) = (text.layout().string_count(), text.letters().width());
        let letters: usize = text.layout().records().iter().map(ExactSizeIterator::len).sum();
        tell(&format!(
            "instruction set: {}; threads: {}",
            text.letters().isa(),
            rayon::current_num_threads()
        ));
        tell(&format!(
            "read {strings} strings of {}: {letters} letters at {width} bits; {time:.2} ms",
            corpus.kind()
        ));
    }

    question::check(args, &corpus)?;
    let answer = search.run(corpus.text()).map_err(|error| question::explain(args, &error))?;
    if args.explain {
        answer
            .rounds
            .iter()
            .zip(1..)
            .for_each(|(round, number)| tell(&format!("round {number}: {round}")));
        tell(&format!("total: {:.2} ms", started.elapsed().as_secs_f64() * 1e3));
    }
    match (Report { corpus: &corpus, answer: &answer }).print(args.format) {
        // Whoever closed the pipe has read all that they wanted.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}").into())
        }
        _ => Ok(!answer.matches.is_empty()),
    }
}

/// Writes one line to standard error, where a failure has nowhere left to be reported.
fn tell(line: &str) {
    _ = writeln!(io::stderr(), "{}", escape::for_terminal(line));
}
