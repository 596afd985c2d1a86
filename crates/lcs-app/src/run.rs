//! From a request to its report: check, read, search.

use std::time::Instant;

use lcs_core::CompactAnswer;
use lcs_io::Corpus;

use crate::check;
use crate::error::{Error, ErrorKind};
use crate::memory::Policy;
use crate::plot_file::PlotFile;
use crate::report::Report;
use crate::request::Request;
use crate::threads::Threads;

impl Request {
    /// Answers the question, and saves the plot if one is asked for.
    ///
    /// # Errors
    /// If the request does not fit together, an input cannot be read, a limit is too low, or the
    /// listener cancels.
    pub fn run(&self) -> Result<Report, Error> {
        let (reader, policy) = (self.reader()?, Policy::new(self));
        self.search().validate().map_err(|error| self.explain(&error))?;
        let plot =
            self.plot.as_deref().map(|path| PlotFile::claim(path, &self.inputs)).transpose()?;

        let started = Instant::now();
        let threads = match (self.limits.max_memory, self.limits.threads) {
            (None, Some(count)) if count != rayon::current_num_threads() => Threads::new(count)?,
            _ => Threads::default(),
        };
        let reader = policy.for_reading().into_iter().fold(reader, lcs_io::Reader::max_memory);
        let corpus = threads.run(|| reader.read(&self.inputs)).map_err(|error| {
            match (error.needed_memory(), self.limits.max_memory) {
                (Some(bytes), Some(_)) => policy.too_little_to_read(bytes),
                _ => error.into(),
            }
        })?;
        let reading = started.elapsed();
        if let Some(listener) = &self.listener {
            corpus.notes().iter().for_each(|note| listener.note(note));
        }
        check::fits(self, &corpus)?;

        let (answer, threads) = self.answer(&corpus, policy, threads)?;
        let report = Report {
            corpus,
            answer,
            format: self.format,
            threads,
            times: [reading, started.elapsed()],
        };
        plot.map_or(Ok(()), |plot| plot.save(&report.plot()))?;
        Ok(report)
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

    /// The library's message, with the flags that it is about.
    fn explain(&self, error: &lcs_core::Error) -> Error {
        let flags = self.question.flags();
        let message =
            if flags.is_empty() { error.to_string() } else { format!("{flags}: {error}") };
        match error {
            lcs_core::Error::TooManyMatches { limit, workable_length, .. } => {
                let longer =
                    workable_length.map_or("a larger -l".to_owned(), |len| format!("-l {len}"));
                let advice = match self.question.top {
                    Some(_) => format!("a smaller -n, or {longer}"),
                    None => format!("{longer}, or -n for the longest ones"),
                };
                let message = format!(
                    "there are more than {limit} matches, too many for the memory; try {advice}"
                );
                Error::new(ErrorKind::OutOfMemory, message)
            }
            lcs_core::Error::TooManyOccurrences { .. } => {
                Error::new(ErrorKind::OutOfMemory, message)
            }
            lcs_core::Error::Cancelled => Error::new(ErrorKind::Cancelled, error.to_string()),
            _ => Error::usage(message),
        }
    }
}
