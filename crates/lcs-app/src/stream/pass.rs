//! One pass over the corpus, for the queries that are held.
//!
//! Unpacking and parsing a shard takes one thread, and often longer than the search. So there are several
//! lanes, which each take the next shard when they are free. Within a lane, the next batch is read while
//! the last is searched.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};

use lcs_core::Queries;
use lcs_io::{Corpus, Shard};
use lcs_runtime::workers::{self, Workers};

use super::failure::Failure;
use super::lane::{Lane, PassResult, Placing};
use super::words::Vocabulary;
use crate::error::{Error, ErrorKind};
use crate::request::Request;

/// Takes a batch.
pub(crate) type Consumer<'a> = &'a mut dyn FnMut(Corpus) -> Result<(), Failure>;
/// Reads a shard in batches of about this many letters.
type Read<'a> = &'a (dyn Fn(&Shard<'_>, usize, Consumer<'_>) -> Result<(), Failure> + Sync);

pub(crate) struct Pass<'a> {
    pub(crate) vocabulary: &'a Vocabulary<'a>,
    pub(crate) queries: &'a Queries,
    pub(crate) placing: Placing<'a>,
    pub(crate) shards: &'a [Shard<'a>],
    pub(crate) read: Read<'a>,
    /// Is shown each batch, with the bytes that have been read for it.
    pub(crate) observe: &'a (dyn Fn(&Corpus, u64) -> Result<(), Failure> + Sync),
}

impl<'a> Pass<'a> {
    pub(crate) fn run(&self, lanes: usize) -> Result<PassResult, Failure> {
        let (next, has_failed) = (AtomicUsize::new(0), AtomicBool::new(false));
        let mut results = Workers::Pool.map(vec![(); lanes], |()| {
            let mut lane = Lane::new(self.queries, self.vocabulary, self.placing);
            while let shard = next.fetch_add(1, Relaxed)
                && shard < self.shards.len()
            {
                lane = self
                    .search(lane, shard, &has_failed)
                    .inspect_err(|_| has_failed.store(true, Relaxed))?;
            }
            lane.finish()
        });
        results.retain(|result| !matches!(result, Err(Failure::Abandoned)));
        let merged = results.into_iter().reduce(|all, other| Ok(all?.merge(other?)));
        merged.expect("the lane that fails first is not abandoned")
    }

    fn search(
        &self,
        lane: Lane<'a>,
        number: usize,
        has_failed: &AtomicBool,
    ) -> Result<Lane<'a>, Failure> {
        let (shard, mut told) = (&self.shards[number], 0);
        // The lane is either here or away with a batch, and comes back through a channel.
        let (sender, mut returning) = mpsc::channel();
        _ = sender.send(Ok(lane));
        rayon::in_place_scope(|scope| {
            // A scan counts each record as a few letters more. The margin keeps it from splitting a
            // batch in two.
            (self.read)(shard, self.queries.batch_len() * 7 / 8, &mut |batch| {
                let read = shard.bytes_read();
                (self.observe)(&batch, read.saturating_sub(std::mem::replace(&mut told, read)))?;
                let (mut lane, (sender, receiver)) = (help_until(&returning)?, mpsc::channel());
                returning = receiver;
                scope.spawn(move |_| _ = sender.send(lane.take(batch, number).map(|()| lane)));
                if has_failed.load(Relaxed) { Err(Failure::Abandoned) } else { Ok(()) }
            })?;
            help_until(&returning)
        })
    }
}

/// Tells the listener of `request` how far a stream has come.
pub(crate) fn observe(request: &Request, bytes: u64, total: Option<u64>) -> Result<(), Failure> {
    let listener = request.listener.as_ref().filter(|listener| listener.wants_progress());
    match listener.is_some_and(|listener| listener.streamed(bytes, total).is_break()) {
        true => Err(Failure::Searching(lcs_core::Error::Cancelled)),
        false => Ok(()),
    }
}

/// Takes the pipes among `shards` into `room` bytes of memory, for more than one pass. If one does not
/// fit, the refusal has the `reason` why a single pass will not do.
pub(crate) fn hold_pipes(
    shards: &[Shard<'_>],
    mut room: usize,
    reason: &str,
) -> Result<(), Failure> {
    for shard in shards {
        if let Some(pipe) = shard.hold_pipes(&mut room)? {
            let message = format!(
                "{pipe}: this pipe does not fit in memory, and must be read more than once, since {reason}; save it as a file"
            );
            return Err(Failure::Other(Error::new(ErrorKind::OutOfMemory, message)));
        }
    }
    Ok(())
}

/// If the search has panicked, its scope passes that on.
fn help_until<'a>(returning: &Receiver<Result<Lane<'a>, Failure>>) -> Result<Lane<'a>, Failure> {
    workers::help_until(returning).unwrap_or(Err(Failure::Abandoned))
}
