//! The answer to a request, with the inputs that it is about.

use std::io::{self, BufWriter, Write};
use std::time::Duration;

use lcs_core::CompactAnswer;
use lcs_core::packed_text::Isa;
use lcs_io::Corpus;

use crate::output::{self, Findings, Format, Style};
use crate::query::Outcome;
use crate::threads::Threads;

/// The answer to a [`Request`](crate::Request).
#[derive(Debug)]
pub struct Report {
    pub(crate) body: Body,
    pub(crate) threads: Threads,
    /// From the start until the answer was known.
    pub(crate) time: Duration,
}

#[derive(Debug)]
pub(crate) enum Body {
    Matches { corpus: Box<Corpus>, answer: CompactAnswer, format: Format, reading: Duration },
    Records(Box<Outcome>),
}

impl Report {
    /// Whether anything was found.
    pub fn has_match(&self) -> bool {
        match &self.body {
            Body::Matches { corpus, answer, .. } => Findings { corpus, answer }.length() > 0,
            Body::Records(outcome) => outcome.ledger.longest() > 0,
        }
    }

    /// Writes the answer in the request's format. Only the human one has a `style`.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, out: &mut (impl Write + Send), style: Style) -> io::Result<()> {
        self.threads.run(|| {
            let mut out = BufWriter::with_capacity(64 << 10, out as &mut dyn Write);
            match &self.body {
                Body::Matches { corpus, answer, format, .. } => {
                    output::write(Findings { corpus, answer }, *format, style, &mut out)
                }
                Body::Records(outcome) => outcome.ledger.write(style, &mut out),
            }?;
            out.flush()
        })
    }

    /// Lines for people about how the answer was found.
    pub fn explanation(&self) -> Vec<String> {
        let in_ms = |time: &Duration| format!("{:.2} ms", time.as_secs_f64() * 1e3);
        let (read, rounds) = match &self.body {
            Body::Matches { corpus, answer, reading, .. } => {
                let (layout, width, kind) =
                    (corpus.text().layout(), corpus.text().letters().width(), corpus.kind());
                let (strings, letters) = (
                    layout.string_count(),
                    layout.records().iter().map(ExactSizeIterator::len).sum::<usize>(),
                );
                (
                    format!(
                        "read {strings} strings of {kind}: {letters} letters at {width} bits; {}",
                        in_ms(reading)
                    ),
                    answer.rounds(),
                )
            }
            Body::Records(outcome) => {
                let Outcome { ledger, records, letters, passes, rounds } = &**outcome;
                (
                    format!(
                        "read {records} queries of {} and their corpus: {letters} letters; passes: {passes}",
                        ledger.kind()
                    ),
                    &rounds[..],
                )
            }
        };
        let mut lines = vec![
            format!("instruction set: {}; threads: {}", Isa::best(), self.threads.count()),
            read,
        ];
        lines.extend(
            rounds.iter().zip(1..).map(|(round, number)| format!("round {number}: {round}")),
        );
        lines.push(format!("total: {}", in_ms(&self.time)));
        lines
    }

    pub(crate) fn plot(&self) -> String {
        match &self.body {
            Body::Matches { corpus, answer, .. } => output::draw(Findings { corpus, answer }),
            Body::Records(outcome) => outcome.ledger.plot(),
        }
    }
}
