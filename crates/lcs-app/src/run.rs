//! From a request to its report: check, read, search.

use std::borrow::Cow;
use std::time::Instant;

use lcs_core::CompactAnswer;
use lcs_io::{Corpus, Input, Reader};

use crate::check;
use crate::error::{Error, ErrorKind};
use crate::memory::Policy;
use crate::plot_file::PlotFile;
use crate::query;
use crate::report::{Body, Report};
use crate::request::Request;
use crate::threads::Threads;

impl Request {
    /// Answers the question, and saves the plot if one is asked for.
    ///
    /// # Errors
    /// If the request does not fit together, an input cannot be read, a limit is too low, or the
    /// listener cancels.
    pub fn run(&self) -> Result<Report, Error> {
        let inputs = match &self.query {
            Some(query) => Cow::Owned([std::slice::from_ref(query), &self.inputs].concat()),
            None => Cow::Borrowed(&self.inputs[..]),
        };
        let reader = self.reader()?;
        check::options(self)?;
        let plot = self.plot.as_deref().map(|path| PlotFile::claim(path, &inputs)).transpose()?;
        let report =
            if self.query.is_some() { self.stream(reader, &inputs) } else { self.compare(reader) }?;
        plot.map_or(Ok(()), |plot| plot.save(&report.plot()))?;
        Ok(report)
    }

    fn stream(&self, reader: Reader, inputs: &[Input]) -> Result<Report, Error> {
        let (started, policy) = (Instant::now(), Policy::new(self));
        let threads = match (self.limits.max_memory, self.limits.threads) {
            (None, count) if count.is_none_or(|count| count == rayon::current_num_threads()) => {
                Threads::default()
            }
            _ => Threads::new(policy.streaming_threads())?,
        };
        let outcome = threads.run(|| query::answer(self, reader, inputs, policy))?;
        Ok(Report { body: Body::Records(Box::new(outcome)), threads, time: started.elapsed() })
    }

    fn compare(&self, reader: Reader) -> Result<Report, Error> {
        let (started, policy) = (Instant::now(), Policy::new(self));
        let threads = match (self.limits.max_memory, self.limits.threads) {
            (None, Some(count)) if count != rayon::current_num_threads() => Threads::new(count)?,
            _ => Threads::default(),
        };
        let reader = policy.for_reading().into_iter().fold(reader, Reader::max_memory);
        let corpus = threads.run(|| reader.read(&self.inputs)).map_err(|error| {
            match (error.needed_memory(), self.limits.max_memory) {
                (Some(bytes), Some(_)) => policy.too_little_to_read(bytes),
                _ => error.into(),
            }
        })?;
        let reading = started.elapsed();
        self.tell_notes(&corpus);
        check::fits(self, &corpus)?;

        let (answer, threads) = self.answer(&corpus, policy, threads)?;
        let body = Body::Matches { corpus: Box::new(corpus), answer, format: self.format, reading };
        Ok(Report { body, threads, time: started.elapsed() })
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
                Err(error) => Err(self.explain(&error)),
            }
        };
        let Some(limit) = self.limits.max_memory else { return attempt(threads, 0) };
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
