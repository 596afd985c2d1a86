//! One pass over the corpus, for the queries that are held.
//!
//! Unpacking and parsing a shard takes one thread, and often longer than the search. So there are several
//! lanes, which each take the next shard when they are free. Within a lane, the next batch is read while
//! the last is searched.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use lcs_core::packed_text::workers::Workers;
use lcs_core::{BestMatches, Queries};
use lcs_io::{Corpus, Shard};

use super::hit::Hit;
use super::lane::Lane;
use super::words::Vocabulary;

/// How long a thread that waits for a search sleeps before it looks for a share of that again.
const NAP: Duration = Duration::from_micros(50);

/// Why a pass ends early.
#[derive(Debug)]
pub(super) enum Failure {
    Reading(lcs_io::Error),
    Searching(lcs_core::Error),
    Other(crate::error::Error),
    /// Another lane has failed.
    Abandoned,
}

impl From<lcs_io::Error> for Failure {
    fn from(error: lcs_io::Error) -> Self {
        Self::Reading(error)
    }
}

pub(super) struct Pass<'a> {
    pub(super) held: &'a Corpus,
    pub(super) vocabulary: &'a Vocabulary<'a>,
    pub(super) queries: &'a Queries,
    pub(super) shards: &'a [Shard<'a>],
    /// Is shown each batch, with the bytes that have been read for it.
    pub(super) observe: &'a (dyn Fn(&Corpus, u64) -> Result<(), Failure> + Sync),
}

/// All that a pass has found.
pub(super) struct Harvest {
    pub(super) hits: Vec<Option<Hit>>,
    /// Its lengths and coverage hold. Its places do not, since lanes take turns.
    pub(super) matches: BestMatches,
    pub(super) letters: u64,
}

impl<'a> Pass<'a> {
    pub(super) fn run(&self, lanes: usize) -> Result<Harvest, Failure> {
        let (next, has_failed) = (AtomicUsize::new(0), AtomicBool::new(false));
        let longest = self.held.records(0).map(|record| record.len()).max().unwrap_or(0);
        let mut harvests = Workers::Pool.map(vec![(); lanes], |()| {
            let mut lane = Lane::new(self.queries, self.vocabulary, longest);
            while let shard = next.fetch_add(1, Relaxed)
                && shard < self.shards.len()
            {
                lane = self
                    .search(lane, shard, &has_failed)
                    .inspect_err(|_| has_failed.store(true, Relaxed))?;
            }
            let matches = lane.scan.finish().map_err(Failure::Searching)?;
            Ok(Harvest { hits: lane.hits, matches, letters: lane.letters })
        });
        harvests.retain(|harvest| !matches!(harvest, Err(Failure::Abandoned)));
        let merged = harvests.into_iter().reduce(|all, other| Ok(all?.merge(other?)));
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
            // A scan counts something for each record too, and should not need a second search for the rest.
            shard.stream(self.queries.batch_len() * 7 / 8, |batch| {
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

/// Does work of the pool until the lane is back. With one thread, that work is the search itself.
fn help_until<'a>(
    returning: &Receiver<Result<Lane<'a>, lcs_core::Error>>,
) -> Result<Lane<'a>, Failure> {
    let mut nap = Duration::ZERO;
    loop {
        match returning.recv_timeout(nap) {
            Ok(lane) => return lane.map_err(Failure::Searching),
            // The search has panicked, which its scope passes on.
            Err(RecvTimeoutError::Disconnected) => return Err(Failure::Abandoned),
            Err(RecvTimeoutError::Timeout) => {}
        }
        nap = if rayon::yield_now() == Some(rayon::Yield::Executed) { Duration::ZERO } else { NAP };
    }
}

impl Harvest {
    fn merge(mut self, other: Self) -> Self {
        let rank =
            |hit: &Option<Hit>| hit.as_ref().map(|hit| (hit.found.length, Reverse(hit.shard)));
        for (ours, theirs) in self.hits.iter_mut().zip(other.hits) {
            if rank(&theirs) > rank(ours) {
                *ours = theirs;
            }
        }
        self.matches.merge(other.matches);
        Self { letters: self.letters + other.letters, ..self }
    }
}
