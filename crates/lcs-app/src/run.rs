//! From a request to its report: check, read, mask, search.

use std::time::Instant;

use lcs_core::CompactAnswer;
use lcs_io::{Corpus, Input, Reader};

use crate::check;
use crate::error::{Error, ErrorKind};
use crate::mask::{Background, Masker};
use crate::memory::Policy;
use crate::output::{self, Format, SpanTable, Totals};
use crate::plot_file::PlotFile;
use crate::query;
use crate::report::{self, Body, MatchList, Outcome, Report};
use crate::request::Request;
use crate::shared_names::SharedNames;
use crate::stream::Failure;
use crate::threads::Threads;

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
        let started = Instant::now();
        let (outcome, threads) = if self.query.is_some() {
            self.stream(reader, &inputs)
        } else {
            self.compare(reader, &inputs)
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

    fn stream(&self, reader: Reader, inputs: &[Input]) -> Result<(Outcome, Threads), Error> {
        let policy = Policy::new(self);
        let threads = self.threads(policy)?;
        Ok((threads.run(|| query::answer(self, reader, inputs, policy))?, threads))
    }

    /// The threads for reading and streaming: the caller's pool, unless a limit asks for another.
    fn threads(&self, policy: Policy<'_>) -> Result<Threads, Error> {
        match (self.limits.max_memory, self.limits.threads) {
            (None, count) if count.is_none_or(|count| count == rayon::current_num_threads()) => {
                Ok(Threads::default())
            }
            _ => Threads::new(policy.streaming_threads()),
        }
    }

    fn compare(&self, reader: Reader, inputs: &[Input]) -> Result<(Outcome, Threads), Error> {
        let (started, policy) = (Instant::now(), Policy::new(self));
        // Under a limit on memory, reading takes no threads.
        let needs_threads =
            self.limits.max_memory.is_none() || self.masks.runs || !self.masks.not_in.is_empty();
        let threads = if needs_threads { self.threads(policy)? } else { Threads::default() };
        let (corpus, masked) = threads.run(|| self.read(reader, inputs, policy))?;
        let (layout, width) = (corpus.text().layout(), corpus.text().letters().width());
        let read = format!(
            "read {} strings of {}: {} letters at {width} bits; {}",
            layout.string_count(),
            corpus.kind(),
            layout.records().iter().map(ExactSizeIterator::len).sum::<usize>(),
            report::in_ms(started.elapsed())
        );

        let (answer, threads) = self.answer(&corpus, policy, threads)?;
        let (question, rounds) = (&self.question, answer.rounds().to_vec());
        // Spans between strings are those of the first.
        let strings = if question.spans && !question.repeat { 1 } else { layout.string_count() };
        let names = SharedNames::new(self.format);
        names.add(&corpus, strings);
        self.tell_notes(&names.note());
        let layout = self.layout();
        let body = match question.spans {
            true => Body::Spans(Box::new(SpanTable::held(
                layout,
                self.plot.is_some(),
                corpus,
                strings,
                answer,
            ))),
            false => Body::Matches(Box::new(MatchList {
                corpus,
                answer,
                is_repeat: question.repeat,
                layout,
            })),
        };
        Ok((Outcome { body, totals: Totals { masked, searched: None }, read, rounds }, threads))
    }

    /// The inputs under their masks, and how many letters those have taken. `inputs` end with the background.
    fn read(
        &self,
        reader: Reader,
        inputs: &[Input],
        policy: Policy<'_>,
    ) -> Result<(Corpus, Option<u64>), Error> {
        let reader = policy.for_reading().into_iter().fold(reader, Reader::max_memory);
        let read = reader.read_and_stream(inputs, self.inputs.len(), |mut corpus, streams| {
            self.tell_notes(corpus.notes());
            check::fits(self, &corpus).map_err(Failure::Other)?;
            let (room, held) =
                (policy.for_masks(&corpus).map_err(Failure::Other)?, corpus.heap_size());
            let masker = Masker::new(
                &self.masks,
                Background::of(self, streams, self.inputs.len(), room),
                room,
            );
            masker.mask(&mut corpus).map_err(|failure| {
                Failure::Other(
                    failure.into_error(self, |bytes| policy.too_little_to_mask(held, bytes)),
                )
            })?;
            self.tell_notes(&streams.doubts());
            Ok((corpus, masker.take_count()))
        });
        read.map_err(|failure: Failure| {
            failure.into_error(self, |bytes| policy.too_little_to_read(bytes))
        })
    }

    /// Under a limit on memory, it chooses its own threads.
    fn answer(
        &self,
        corpus: &Corpus,
        policy: Policy<'_>,
        threads: Threads,
    ) -> Result<(CompactAnswer, Threads), Error> {
        let attempt = |threads: Threads, count: usize| {
            let search = match policy.for_search(corpus, count) {
                Some(bytes) => self.search().max_memory(bytes).max_matches(usize::MAX),
                None => self.search(),
            };
            match threads.run(|| search.run_compact(corpus.text())) {
                Ok(answer) => Ok((answer, threads)),
                Err(lcs_core::Error::OutOfMemory { needed, .. }) => {
                    Err(policy.too_little_to_search(corpus, needed))
                }
                Err(error) => Err(self.error_of(&error)),
            }
        };
        let Some(limit) = self.limits.max_memory else { return attempt(threads, 0) };
        drop(threads);
        let mut counts = policy.thread_counts(corpus, limit).into_iter().peekable();
        loop {
            let count = counts.next().unwrap_or(1);
            match attempt(Threads::new(count)?, count) {
                Err(error) if error.kind() == ErrorKind::OutOfMemory && counts.peek().is_some() => {
                }
                outcome => return outcome,
            }
        }
    }
}
