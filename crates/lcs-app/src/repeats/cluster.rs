//! The steps of a search beyond memory, for a caller that moves the bytes between machines. It serves `lcs.dask`.
//!
//! ```text
//!   each file --deal--> buckets of pieces --settle--> spans by file --copy_spans--> each file's copy
//! ```

use std::path::PathBuf;

use lcs_clean::{Positions, Repeats, Sorted, Sorter, Spans};
use lcs_io::Kind;

use super::beyond;
use super::passes::Passes;
use crate::account::Account;
use crate::check;
use crate::error::Error;
use crate::report::Report;
use crate::request::Request;
use crate::stream::Failure;

/// What a request would copy.
#[derive(Debug)]
#[doc(hidden)]
pub struct Plan {
    pub kind: Kind,
    /// Where each file is, and its path in a copy.
    pub files: Vec<(PathBuf, PathBuf)>,
}

#[doc(hidden)]
impl Request {
    /// Opens the inputs, and refuses what a run would before any work.
    pub fn plan(&self) -> Result<Plan, Error> {
        let request = &*self.completed();
        request.reader().and_then(|_| check::options(request))?;
        if request.question.repeat && !request.may_go_beyond_memory() {
            return Err(Error::usage(
                "on a cluster, repeats are exact, and go with neither --not-in nor --strategy",
            ));
        }
        let plan = request.with_streams(&Account::new(request), |streams, inputs, account| {
            request.tell_notes(streams.notes());
            let job = request.job(streams, inputs, account)?;
            let files = job
                .iter()
                .flat_map(|job| job.names())
                .map(|(path, name)| (path.into(), name.into()));
            Ok(Plan { kind: streams.kind(), files: files.collect() })
        });
        Ok(plan?.0)
    }

    /// The pieces of its only input, which is the file with this `number`, for each of so many `buckets`.
    pub fn deal(&self, number: usize, buckets: usize) -> Result<Vec<Option<Vec<u8>>>, Error> {
        let dealt = self.with_streams(&Account::new(self), |streams, _, Account { pool, .. }| {
            let (passes, repeats) = (
                Passes::new(self, streams, pool, number)?,
                Repeats::new(self.question, streams.kind(), pool),
            );
            let pieces = beyond::deal(self, &passes, &repeats, pool)?.0;
            self.tell_notes(&streams.doubts());
            Ok((0..buckets)
                .map(|bucket| pieces.export(Repeats::bucket(bucket, buckets)))
                .collect::<Result<_, _>>()?)
        });
        Ok(dealt?.0)
    }

    /// The spans in all `pieces` of one bucket, for each of so many `files` of this `kind`.
    pub fn settle(
        &self,
        kind: Kind,
        pieces: &[Vec<u8>],
        files: usize,
    ) -> Result<Vec<Option<Vec<u8>>>, Error> {
        let account = Account::new(self);
        let settle = || {
            let repeats = Repeats::new(self.question, kind, &account.pool);
            let spans = beyond::settle(self, &repeats, import(repeats.sorter(), pieces)?)?;
            Ok((0..files)
                .map(|file| spans.export(Positions::of_file(file)))
                .collect::<Result<_, _>>()?)
        };
        settle()
            .map_err(|failure: Failure| failure.into_error(self, |needed| account.refusal(needed)))
    }

    /// Copies its only input, which is the file with this `number` and has these `spans`.
    pub fn copy_spans(&self, number: usize, spans: &[Vec<u8>]) -> Result<Report, Error> {
        let request = &*self.completed();
        request.report(|account| {
            request.answer_and_copy(account, |streams, ledger| {
                let (passes, room) = (
                    Passes::new(request, streams, &account.pool, number)?,
                    beyond::room_to_sort(&account.pool),
                );
                let spans = Spans::unite(import(Sorter::new(room), spans)?, room)?;
                beyond::report(request, &passes, &spans, None, &account.pool, ledger)
            })
        })
    }
}

fn import(sorter: Sorter, parts: &[Vec<u8>]) -> std::io::Result<Sorted> {
    parts.iter().try_for_each(|part| sorter.import(part))?;
    sorter.finish()
}
