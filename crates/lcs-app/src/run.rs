//! From a request to its report: which way the work takes.

use lcs_core::Error::OutOfMemory;

use crate::account::Account;
use crate::compare::Held;
use crate::error::Error;
use crate::report::{Outcome, Report};
use crate::request::Request;
use crate::threads::Threads;
use crate::{check, query, repeats};

impl Request {
    /// Answers the question, and writes the copies and the plot if those are asked for.
    ///
    /// # Errors
    /// If the request does not fit together, an input cannot be read, a copy cannot be written, a limit is too
    /// low, or the listener cancels.
    pub fn run(&self) -> Result<Report, Error> {
        let request = &*self.completed();
        request.report(|account| match () {
            () if request.has_queries() => request.answer_and_copy(account, |streams, ledger| {
                query::answer(request, streams, &account.pool, ledger)
            }),
            () if request.copies.is_any() || request.may_go_beyond_memory() => request
                .answer_and_copy(account, |streams, ledger| {
                    repeats::answer(request, streams, account, ledger)
                }),
            () => request.compare(account),
        })
    }

    /// Checks that the options go together, without opening any input.
    ///
    /// # Errors
    /// If they do not.
    pub fn validate(&self) -> Result<(), Error> {
        self.reader().and_then(|_| check::options(&self.completed()))
    }

    /// It searches on as many threads as fit beside the corpus, and again on one if that leaves too little.
    fn compare(&self, account: &Account<'_>) -> Result<(Outcome, Threads), Error> {
        let (inputs, mut threads) =
            (Vec::from_iter(self.all_inputs().cloned()), self.threads(account.threads(0).0)?);
        let reader = self.reader()?.pool(account.for_reading());
        let held = threads
            .run(|| reader.with_streams(&inputs, |streams| Held::read(self, streams, account)));
        let held = held.map_err(|failure| Held::explain(failure, self, account))?;
        self.tell_notes(&held.notes);
        let copies = if self.question.both_strands { 3 } else { 1 };
        let (mut count, mut further) = account
            .threads(held.corpus.heap_size() + (copies - 1) * held.corpus.text().heap_size());
        loop {
            if count != threads.count {
                threads = self.threads(count)?;
            }
            match threads.run(|| held.search(self, account)) {
                Ok(answer) => return Ok((held.outcome(self, account, answer), threads)),
                Err(OutOfMemory { .. }) if further.bytes() > 0 => {
                    (count, further) = (1, account.pool.charge(0))
                }
                Err(OutOfMemory { needed, .. }) => return Err(account.refusal(needed)),
                Err(error) => return Err(self.error_of(&error)),
            }
        }
    }
}
