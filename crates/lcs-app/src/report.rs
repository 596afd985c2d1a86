//! The answer to a request, with the inputs that it is about.

use std::io::{self, BufWriter, Write};
use std::time::Duration;

use lcs_core::CompactAnswer;
use lcs_io::Corpus;

use crate::output::{self, Findings, Format, Style};
use crate::threads::Threads;

/// The answer to a [`Request`](crate::Request).
#[derive(Debug)]
pub struct Report {
    pub(crate) corpus: Corpus,
    pub(crate) answer: CompactAnswer,
    pub(crate) format: Format,
    pub(crate) threads: Threads,
    /// From the start until the inputs were read, and until the answer was known.
    pub(crate) times: [Duration; 2],
}

impl Report {
    /// Whether anything was found.
    pub fn has_match(&self) -> bool {
        self.findings().length() > 0
    }

    /// Writes the answer in the request's format. Only the human one has a `style`.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, out: &mut (impl Write + Send), style: Style) -> io::Result<()> {
        self.threads.run(|| {
            let mut out = BufWriter::with_capacity(64 << 10, out as &mut dyn Write);
            output::write(self.findings(), self.format, style, &mut out)?;
            out.flush()
        })
    }

    /// Lines for people about how the answer was found.
    pub fn explanation(&self) -> Vec<String> {
        let ([reading, total], text) =
            (self.times.map(|time| time.as_secs_f64() * 1e3), self.corpus.text());
        let (strings, width, kind) =
            (text.layout().string_count(), text.letters().width(), self.corpus.kind());
        let letters: usize = text.layout().records().iter().map(ExactSizeIterator::len).sum();
        let mut lines = vec![
            format!("instruction set: {}; threads: {}", text.letters().isa(), self.threads.count()),
            format!(
                "read {strings} strings of {kind}: {letters} letters at {width} bits; {reading:.2} ms"
            ),
        ];
        lines.extend(
            self.answer
                .rounds()
                .iter()
                .zip(1..)
                .map(|(round, number)| format!("round {number}: {round}")),
        );
        lines.push(format!("total: {total:.2} ms"));
        lines
    }

    pub(crate) fn plot(&self) -> String {
        output::draw(self.findings())
    }

    fn findings(&self) -> Findings<'_> {
        Findings { corpus: &self.corpus, answer: &self.answer }
    }
}
