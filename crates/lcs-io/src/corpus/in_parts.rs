//! Parsing sources on all threads, into one batch.
//!
//! Each source is a task, and so is each piece of a large file of plain FASTA. Their parts are joined in order while they
//! are still in the cache.

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use super::batch::Batch;
use super::contents::Corpus;
use super::job::Whole;
use crate::encoding::Encoding;
use crate::error::Error;
use crate::parse::{self, Cuts, Part, Piece, Plan, Sink};
use crate::preview::Syntax;
use crate::scanner::BLOCK_LEN;
use crate::source::Source;

/// A piece costs a few system calls, and a part should stay in the cache.
const PIECE_LEN: usize = 1 << 20;
const PART_WEIGHT: usize = 1 << 19;
/// A piece is cut after the first line end within this many bytes of its planned border.
const BORDER_SEARCH: usize = 4096;
/// Room for more letters than this is not asked for in advance. The system might refuse it, and so
/// end the process before the limit could be reported.
const MAX_RESERVED: usize = 1 << 33;

struct Queue<'a> {
    batch: Batch<'a>,
    /// The parts that have come before their turn, by the numbers of their tasks. `None` ends those of a task.
    waiting: BTreeMap<usize, VecDeque<Option<Part>>>,
    next: usize,
    errors: BTreeMap<usize, Error>,
    /// The bytes of all parts, those that tasks have failed in included.
    parsed: usize,
}

pub(super) fn read(whole: Whole<'_>, may_cut: bool) -> Result<Corpus, Error> {
    let Whole { plan, sources, account } = whole;
    let width = plan.kind.token_bytes().unwrap_or(1);
    let mut tasks = Vec::new();
    for source in sources {
        source.bytes_read.store(0, Relaxed);
        let pieces = if may_cut { cut(plan, source)? } else { vec![None] };
        tasks.extend(pieces.into_iter().map(|piece| (source, piece)));
    }
    let mut batch = Batch::new(plan, account);
    let known_len: usize = sources.iter().filter_map(Source::known_len).sum();
    batch.text.reserve(known_len.min(MAX_RESERVED) / width);
    let (waiting, errors) = Default::default();
    let queue = Mutex::new(Queue { batch, waiting, next: 0, errors, parsed: 0 });
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let hand_in = |task: usize, part: Option<Part>| {
        let Queue { batch, waiting, next, parsed, .. } = &mut *lock();
        *parsed += part.as_ref().map_or(0, |part| part.footprint(plan));
        waiting.entry(task).or_default().push_back(part);
        while let Some(part) = waiting.get_mut(next).and_then(VecDeque::pop_front) {
            match part {
                Some(part) => batch.add(tasks[*next].0, part)?,
                None => *next += usize::from(waiting.remove(next).is_some()),
            }
        }
        Ok(())
    };
    let weight = plan.options.piece_len.unwrap_or(PART_WEIGHT);
    let run = |(): &mut (), task: usize| {
        let ((source, piece), take) = (&tasks[task], &mut |part| hand_in(task, Some(part)));
        let mut sink = Sink::new(plan, source, (weight, Cuts::Anywhere), take).among(sources);
        parse::parse(&mut sink, piece.clone()).and_then(|()| hand_in(task, None)).map_err(|error| {
            lock().errors.insert(task, error);
            lock().parsed += sink.part.footprint(plan);
        })
    };
    // A pipe is taken to be worth a thread.
    let likely_len: usize = sources.iter().map(|it| it.likely_len().unwrap_or(1 << 20)).sum();
    let packed = likely_len * plan.alphabet.width() as usize / 8 / width;
    _ = account.workers(likely_len, 2 * packed).try_fold(tasks.len(), || (), run);

    let Queue { mut batch, mut errors, parsed, .. } =
        queue.into_inner().unwrap_or_else(PoisonError::into_inner);
    let corpus = errors.pop_first().map_or_else(|| batch.take(account), |(_, error)| Err(error));
    drop(batch);
    let bytes = || if parsed == 0 { packed } else { parsed.saturating_mul(growth(sources)) / 64 };
    corpus.map_err(|error| whole.with_estimate(error, bytes()))
}

/// How much larger the sources are than what has been parsed of them, in 64ths.
fn growth(sources: &[Source<'_>]) -> usize {
    let read = |source: &Source<'_>| source.bytes_read.load(Relaxed);
    let size: usize = sources.iter().map(|it| it.saved_len().unwrap_or(read(it))).sum();
    let read: usize = sources.iter().map(read).sum();
    // The last block is only partly parsed.
    let parsed = if read < size { read - BLOCK_LEN.min(read / 2) } else { read };
    (64 * size).div_ceil(parsed.max(1)).max(64)
}

/// Cuts a large file, without reading it. `None` is all of it.
fn cut(plan: &Plan<'_>, source: &Source<'_>) -> Result<Vec<Option<Piece>>, Error> {
    let preview = &source.preview;
    let is_plain = preview.encoding == Encoding::Utf8 && preview.mark_len == 0;
    let can_cut = is_plain && preview.syntax == Syntax::Fasta || !plan.kind.is_sequences();
    let len = source.known_len().filter(|_| can_cut && source.container.is_none()).unwrap_or(0);
    let count = len / plan.options.piece_len.unwrap_or(PIECE_LEN);
    let (mut pieces, mut start, mut starts_line) = (Vec::new(), 0, true);
    for planned in (1..count).map(|index| len / count * index) {
        let reach = BORDER_SEARCH.min(len / count - 1);
        let mut window = source.scan(Some(planned..planned + reach))?;
        let (line, has_end) = (window.skip_line()?, window.peek_byte()?.is_some());
        let end = planned + line + usize::from(has_end);
        pieces.push(Some(Piece { bytes: start..end, starts_line }));
        (start, starts_line) = (end, has_end);
    }
    pieces.push((count > 1).then_some(Piece { bytes: start..len, starts_line }));
    Ok(pieces)
}
