//! The answer to a request, with the inputs that it is about.

use std::io::{self, BufWriter, Write};
use std::time::Duration;

use lcs_core::Round;
use lcs_runtime::Isa;

use crate::output::{
    self, Findings, Format, HitTable, PairTable, QueryTable, SpanTable, Style, Totals,
};
use crate::threads::Threads;

/// The answer to a [`Request`](crate::Request).
#[derive(Debug)]
pub struct Report {
    pub(crate) outcome: Outcome,
    pub(crate) format: Format,
    pub(crate) threads: Threads,
    /// From the start until the answer was known.
    pub(crate) time: Duration,
}

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) body: Body,
    pub(crate) totals: Totals,
    /// A line on the inputs, and the first rounds, for the explanation.
    pub(crate) read: String,
    pub(crate) rounds: Vec<Round>,
}

#[derive(Debug)]
pub(crate) enum Body {
    Matches(Box<Findings>),
    Records(Box<QueryTable>),
    Hits(Box<HitTable>),
    Spans(Box<SpanTable>),
    Pairs(Box<PairTable>),
}

impl Body {
    /// About how much it holds of the inputs.
    pub(crate) fn heap_size(&self) -> usize {
        if let Self::Spans(table) = self { table.heap_size() } else { 0 }
    }
}

impl Report {
    /// Whether anything was found.
    pub fn has_match(&self) -> bool {
        0 < match &self.outcome.body {
            Body::Matches(list) => list.length(),
            Body::Records(table) => table.longest(),
            Body::Hits(table) => table.longest,
            Body::Spans(table) => table.longest(),
            Body::Pairs(table) => table.longest(),
        }
    }

    /// Writes the answer in the request's format. Only the human one has a `style`.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, out: &mut (impl Write + Send), style: Style) -> io::Result<()> {
        let totals = &self.outcome.totals;
        self.threads.run(|| {
            let out = &mut BufWriter::with_capacity(64 << 10, out as &mut dyn Write);
            match &self.outcome.body {
                Body::Matches(list) => list.write(totals, style, out),
                Body::Records(table) => table.write(totals, style, out),
                Body::Hits(table) => table.write(totals, style, out),
                Body::Spans(table) => table.write(totals, style, out),
                Body::Pairs(table) => table.write(totals, style, out),
            }?;
            if let Some(masked) = totals.masked.filter(|_| self.format == Format::Human) {
                writeln!(out, "\n{}", output::masked_line(masked))?;
            }
            for copy in totals.written.iter().filter(|_| self.format == Format::Human) {
                copy.write(style, out)?;
            }
            out.flush()
        })
    }

    /// Lines for people about how the answer was found.
    pub fn explanation(&self) -> Vec<String> {
        let mut lines = vec![
            format!("instruction set: {}; threads: {}", Isa::best(), self.threads.count),
            self.outcome.read.clone(),
        ];
        lines.extend(
            self.outcome
                .rounds
                .iter()
                .zip(1..)
                .map(|(round, number)| format!("round {number}: {round}")),
        );
        lines.push(format!("total: {}", in_ms(self.time)));
        lines
    }

    pub(crate) fn plot(&self) -> String {
        match &self.outcome.body {
            Body::Matches(list) => output::draw(list),
            Body::Records(table) => table.plot(),
            Body::Hits(_) => unreachable!("a request for that is refused"),
            Body::Spans(table) => table.plot(),
            Body::Pairs(table) => table.plot(),
        }
    }
}

pub(crate) fn in_ms(time: Duration) -> String {
    format!("{:.2} ms", time.as_secs_f64() * 1e3)
}
