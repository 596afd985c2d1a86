//! From a request to its report: check, read, mask, search.

use std::time::Instant;

use lcs_core::CompactAnswer;
use lcs_core::Error::OutOfMemory;
use lcs_io::{Corpus, Input, Reader, Streams};

use crate::account::Account;
use crate::check;
use crate::error::Error;
use crate::mask::{Background, Masker};
use crate::output::{self, Findings, Format, SpanTable, Totals};
use crate::plot_file::PlotFile;
use crate::query;
use crate::report::{self, Body, Outcome, Report};
use crate::request::Request;
use crate::shared_names::SharedNames;
use crate::stream::Failure;
use crate::threads::Threads;

/// Inputs of fewer bytes are read and searched sooner than a thread starts.
const SMALL: u64 = 100_000;
/// However little is left, the reader sees this much, so that it can estimate the whole.
const LEAST_TO_READ: usize = 1 << 20;

impl Request {
    /// Answers the question, and saves the plot if one is asked for.
    ///
    /// # Errors
    /// If the request does not fit together, an input cannot be read, a limit is too low, or the
    /// listener cancels.
    pub fn run(&self) -> Result<Report, Error> {
        let inputs = Vec::from_iter(self.all_inputs().cloned());
        let reader = self.reader()?;
        check::options(self)?;
        let plot = self.plot.as_deref().map(|path| PlotFile::claim(path, &inputs)).transpose()?;
        let (started, account) = (Instant::now(), &Account::new(self));
        let (outcome, threads) = match self.has_queries() {
            true => self.stream(reader, &inputs, account),
            false => self.compare(reader, &inputs, account),
        }?;
        // The other formats have no place for it.
        if let Some(masked) =
            outcome.totals.masked.filter(|_| !matches!(self.format, Format::Human | Format::Json))
        {
            self.tell(&output::masked_line(masked));
        }
        let report = Report { outcome, format: self.format, threads, time: started.elapsed() };
        plot.map_or(Ok(()), |plot| plot.save(&report.plot()))?;
        Ok(report)
    }

    /// Checks that the options go together, without opening any input.
    ///
    /// # Errors
    /// If they do not.
    pub fn validate(&self) -> Result<(), Error> {
        self.reader().and_then(|_| check::options(self))
    }

    fn threads(&self, count: usize) -> Result<Threads, Error> {
        let size: Option<u64> = self.all_inputs().map(Input::size).sum();
        Threads::new(count, size.is_some_and(|size| size < SMALL))
    }

    fn stream(
        &self,
        reader: Reader,
        inputs: &[Input],
        account: &Account<'_>,
    ) -> Result<(Outcome, Threads), Error> {
        let (count, held) = account.threads(0);
        let (threads, reader) =
            (self.threads(count)?, reader.pool(account.pool.at_least(LEAST_TO_READ)));
        let answer = |streams: &Streams<'_>| query::answer(self, streams, &account.pool);
        let outcome = threads.run(|| reader.with_streams(inputs, answer)).map_err(|failure| {
            let is_of_reader = matches!(failure, Failure::Reading(_));
            failure.into_error(self, |needed| {
                let needed =
                    if is_of_reader { account.with_room_to_stream(needed) } else { needed };
                account.refusal(account.with_room_for_threads(needed, &held))
            })
        })?;
        Ok((outcome, threads))
    }

    fn compare(
        &self,
        reader: Reader,
        inputs: &[Input],
        account: &Account<'_>,
    ) -> Result<(Outcome, Threads), Error> {
        let (started, threads) = (Instant::now(), self.threads(account.threads(0).0)?);
        let (corpus, masked) = threads.run(|| self.read(reader, inputs, account))?;
        let (layout, width) = (corpus.text().layout(), corpus.text().letters().width());
        let read = format!(
            "read {} strings of {}: {} letters at {width} bits; {}",
            layout.string_count(),
            corpus.kind(),
            layout.records().iter().map(ExactSizeIterator::len).sum::<usize>(),
            report::in_ms(started.elapsed())
        );

        let (answer, threads) = self.answer(&corpus, account, threads)?;
        let (question, rounds) = (&self.question, answer.rounds().to_vec());
        // Spans between strings are those of the first.
        let strings = if question.spans && !question.repeat { 1 } else { layout.string_count() };
        let names = SharedNames::new(self.format);
        names.add(&corpus, strings);
        self.tell_notes(&names.note());
        let findings = Findings { corpus, answer, layout: self.layout() };
        let body = match question.spans {
            true => Body::Spans(Box::new(SpanTable::held(findings, strings, self.plot.is_some()))),
            false => Body::Matches(Box::new(findings)),
        };
        Ok((Outcome { body, totals: Totals { masked, searched: None }, read, rounds }, threads))
    }

    /// The inputs under their masks, and how many letters those have taken. `inputs` end with the background.
    fn read(
        &self,
        reader: Reader,
        inputs: &[Input],
        account: &Account<'_>,
    ) -> Result<(Corpus, Option<u64>), Error> {
        let reader = reader.pool(account.pool.at_least(LEAST_TO_READ));
        let read = reader.read_and_stream(inputs, self.inputs.len(), |mut corpus, streams| {
            self.tell_notes(corpus.notes());
            check::fits(self, &corpus).map_err(Failure::Other)?;
            let (_, threads) = account.threads(0);
            let _corpus = account.pool.charge(corpus.heap_size());
            let bytes = corpus.text().len() * corpus.kind().token_bytes().unwrap_or(1);
            let mut mask = || {
                let background =
                    Background::of(self, streams, self.inputs.len(), bytes, &account.pool)?;
                let masker = Masker::new(&self.masks, background, &account.pool);
                masker.mask(&mut corpus).map(|()| masker.take_count())
            };
            let masked = mask().map_err(|failure| {
                let refusal =
                    |needed| account.refusal(account.with_room_for_threads(needed, &threads));
                Failure::Other(failure.into_error(self, refusal))
            })?;
            self.tell_notes(&streams.doubts());
            Ok((corpus, masked))
        });
        read.map_err(|failure: Failure| {
            failure.into_error(self, |needed| account.refusal(account.with_room_for_search(needed)))
        })
    }

    /// It searches on as many threads as fit beside the corpus, and again on one if that leaves too little.
    fn answer(
        &self,
        corpus: &Corpus,
        account: &Account<'_>,
        mut threads: Threads,
    ) -> Result<(CompactAnswer, Threads), Error> {
        let (text, search) = (corpus.text(), self.search(false).pool(account.pool.clone()));
        let _beside_text = account.pool.charge(corpus.heap_size() - text.heap_size());
        let copies = if self.question.both_strands { 3 } else { 1 };
        let (mut count, mut further) = account.threads(copies * text.heap_size());
        loop {
            if count != threads.count {
                threads = self.threads(count)?;
            }
            match threads.run(|| search.run_compact(text)) {
                Ok(answer) => return Ok((answer, threads)),
                Err(OutOfMemory { .. }) if further.bytes() > 0 => {
                    (count, further) = (1, account.pool.charge(0))
                }
                Err(OutOfMemory { needed, .. }) => return Err(account.refusal(needed)),
                Err(error) => return Err(self.error_of(&error)),
            }
        }
    }
}
