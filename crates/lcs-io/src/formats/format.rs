//! The one interface of all formats.

use super::job::Job;
use crate::corpus::Corpus;
use crate::error::Error;
use crate::source::Source;

/// A way to read inputs.
pub(crate) trait Format: Sync {
    /// The records of all of the job's sources, each source as one string.
    fn read(&self, job: &mut Job<'_>) -> Result<Corpus, Error>;

    /// The same records in batches. No batch ends within a document.
    fn stream(
        &self,
        job: &Job<'_>,
        batching: Batching<'_>,
        consume: Consumer<'_>,
    ) -> Result<(), Error>;
}

/// What is read in batches, and how it is cut.
#[derive(Clone, Copy)]
pub(crate) struct Batching<'a> {
    /// A stretch of the job's sources.
    pub(crate) sources: &'a [Source<'a>],
    /// About the most letters of a batch.
    pub(crate) len: usize,
    /// Whether a batch rather grows beyond that than ends within a record.
    pub(crate) keeps_records: bool,
}

/// Takes a batch. Its error ends the reading.
pub(crate) type Consumer<'a> = &'a mut dyn FnMut(Corpus) -> Result<(), Error>;
