//! What is done around any search: the checks and the threads before it, and the copies and the plot after it.

use std::time::Instant;

use lcs_clean::{Job, Ledger};
use lcs_io::{Input, Shard, Streams};

use crate::account::Account;
use crate::check;
use crate::error::Error;
use crate::output::{self, Copied, Format};
use crate::plot_file::PlotFile;
use crate::report::{Outcome, Report};
use crate::request::{Request, Step};
use crate::stream::Failure;
use crate::threads::Threads;

impl Request {
    pub(crate) fn report(
        &self,
        work: impl FnOnce(&Account<'_>) -> Result<(Outcome, Threads), Error>,
    ) -> Result<Report, Error> {
        self.reader().and_then(|_| check::options(self))?;
        let claim = |path| PlotFile::claim(path, &Vec::from_iter(self.all_inputs().cloned()));
        let (plot, started) = (self.plot.as_deref().map(claim).transpose()?, Instant::now());
        let (outcome, threads) = work(&Account::new(self))?;
        // The other formats have no place for these.
        if !matches!(self.format, Format::Human | Format::Json) {
            outcome
                .totals
                .masked
                .iter()
                .for_each(|&masked| self.tell(&output::masked_line(masked)));
            outcome.totals.written.iter().for_each(|copy| self.tell(&copy.to_string()));
        }
        let report = Report { outcome, format: self.format, threads, time: started.elapsed() };
        plot.map_or(Ok(()), |plot| plot.save(&report.plot()))?;
        Ok(report)
    }

    pub(crate) fn threads(&self, count: usize) -> Result<Threads, Error> {
        Threads::new(count, self.size())
    }

    /// Opens all inputs for `work`, which runs on the threads that are returned too.
    pub(crate) fn with_streams<T: Send>(
        &self,
        account: &Account<'_>,
        work: impl FnOnce(&Streams<'_>, &[Input], &Account<'_>) -> Result<T, Failure> + Send,
    ) -> Result<(T, Threads), Error> {
        let ((count, held), inputs) =
            (account.threads(0), Vec::from_iter(self.all_inputs().cloned()));
        let (threads, reader) = (self.threads(count)?, self.reader()?.pool(account.for_reading()));
        let done =
            threads.run(|| reader.with_streams(&inputs, |streams| work(streams, &inputs, account)));
        let done = done.map_err(|failure| {
            let is_of_reader = matches!(failure, Failure::Reading(_));
            failure.into_error(self, |needed| {
                let needed =
                    if is_of_reader { account.with_room_to_stream(needed) } else { needed };
                account.refusal(account.with_room_for_threads(needed, &held))
            })
        })?;
        Ok((done, threads))
    }

    /// The copies, if any are asked for.
    pub(crate) fn job<'a>(
        &'a self,
        streams: &'a Streams<'a>,
        inputs: &'a [Input],
        account: &Account<'_>,
    ) -> Result<Option<Job<'a>>, Failure> {
        let job =
            || Job::new(&self.copies, streams.files(self.corpus()), inputs, account.pool.free());
        Ok(self.copies.is_any().then(job).transpose()?)
    }

    /// `answer` fills the ledger, if there is one.
    pub(crate) fn answer_and_copy(
        &self,
        account: &Account<'_>,
        answer: impl FnOnce(&Streams<'_>, Option<&Ledger>) -> Result<Outcome, Failure> + Send,
    ) -> Result<(Outcome, Threads), Error> {
        self.with_streams(account, |streams, inputs, account| {
            let Some(job) = self.job(streams, inputs, account)? else {
                return answer(streams, None);
            };
            let _ledger = account.pool.charge(job.ledger_bytes());
            let mut outcome = answer(streams, Some(job.ledger()))?;
            let total = streams.shards(self.corpus(), usize::MAX).iter().map(Shard::size).sum();
            self.begin(Step::Writing);
            let watch = |bytes| {
                self.listener.iter().try_for_each(|listener| listener.streamed(bytes, total))
            };
            let files =
                job.write(account.pool.free().saturating_sub(outcome.body.heap_size()), &watch)?;
            outcome.totals.written = Copied::all(&self.copies, &files);
            Ok(outcome)
        })
    }
}
