//! Inputs as they are, end to end. For bytes and tokens, this is already the packed form.

use std::ops::Range;

use packed_text::Letters;

use super::job::Job;
use crate::encoding;
use crate::error::{Error, ErrorKind};
use crate::kind::Kind;
use crate::memory::MemoryLimit;
use crate::source::Source;

/// A thread fills this much at a time: whole huge pages, and few enough calls.
const SLICE_LEN: usize = 4 << 20;

/// A read of this size is still in the second-level cache when its pages are looked at.
const PART_LEN: usize = 128 << 10;

pub(super) struct Raw {
    pub(super) letters: Letters,
    /// The letters of each source.
    pub(super) ranges: Vec<Range<usize>>,
    /// For each source that is read as text, which of its pages are known to be plain.
    pub(super) plain_pages: Vec<Vec<bool>>,
}

/// The bytes of all sources, which are tokens if `kind` says so.
pub(super) fn read(job: &Job<'_>, kind: Kind) -> Result<Raw, Error> {
    job.start();
    // Memory for what is known to come is claimed at once, so that a refusal is quick.
    job.limit.advance(job.known_len());
    job.claim(job.known_len())?;
    if job.limit.is_tight() { read_in_turn(job, kind) } else { read_side_by_side(job, kind) }
}

/// On one thread and into one growing buffer, so that no byte is held twice.
fn read_in_turn(job: &Job<'_>, kind: Kind) -> Result<Raw, Error> {
    let token_bytes = kind.token_bytes().unwrap_or(1);
    let (mut letters, mut ranges) = (Letters::new(8 * token_bytes as u32), Vec::new());
    letters.reserve(job.known_len() / token_bytes);
    for source in &job.sources {
        let (start, mut len) = (letters.len(), 0);
        source.for_each_block(None, |block| {
            if source.known_len().is_none() {
                job.limit.claim(&source.label, block.len())?;
            }
            letters.resize(start + (len + block.len()).div_ceil(token_bytes));
            letters.as_bytes_mut()[start * token_bytes + len..][..block.len()]
                .copy_from_slice(block);
            len += block.len();
            Ok::<_, Error>(())
        })?;
        ranges.push(start..start + tokens_in(source, len, token_bytes)?);
    }
    Ok(Raw { letters, plain_pages: vec![Vec::new(); ranges.len()], ranges })
}

fn read_side_by_side(job: &Job<'_>, kind: Kind) -> Result<Raw, Error> {
    let (sources, token_bytes) = (&job.sources, kind.token_bytes().unwrap_or(1));
    // Nothing can be placed until every length is known, so streams are read first.
    let streamed =
        job.workers.map(sources.iter().collect(), |source| read_stream(source, job.limit));
    let streamed = streamed.into_iter().collect::<Result<Vec<_>, _>>()?;

    let mut ranges: Vec<Range<usize>> = Vec::new();
    for (source, slices) in sources.iter().zip(&streamed) {
        let len = source.known_len().unwrap_or_else(|| slices.iter().map(Vec::len).sum());
        // AMD's Zen 3 copies at a third of its speed to an address 1 to 31 bytes further into its page.
        let start = ranges.last().map_or(0, |last| last.end).next_multiple_of(if len > SLICE_LEN {
            64
        } else {
            1
        });
        ranges.push(start..start + tokens_in(source, len, token_bytes)?);
    }

    let mut letters =
        Letters::zeroed(8 * token_bytes as u32, ranges.last().map_or(0, |last| last.end));
    let (mut unfilled, mut end) = (letters.as_bytes_mut(), 0);
    let mut tasks = Vec::new();
    for ((source, range), slices) in sources.iter().zip(&ranges).zip(streamed) {
        _ = unfilled
            .split_off_mut(..(range.start - std::mem::replace(&mut end, range.end)) * token_bytes);
        let content =
            unfilled.split_off_mut(..range.len() * token_bytes).expect("the ranges add up");
        let mut slices = slices.into_iter();
        tasks.extend(
            content
                .chunks_mut(SLICE_LEN)
                .enumerate()
                .map(|(index, to)| (source, index, slices.next(), to)),
        );
    }
    let is_text = kind.token_bytes().is_none();
    // Each streamed slice is freed as soon as it is copied, so a long stream is not held twice.
    let filled = job.workers.map(tasks, |(source, index, slice, to)| {
        let mut plain_pages = Vec::new();
        let mut inspect = |part: &[u8]| {
            if is_text {
                plain_pages.extend(encoding::plain_pages(part));
            }
        };
        match slice {
            Some(slice) => {
                for (part, from) in to.chunks_mut(PART_LEN).zip(slice.chunks(PART_LEN)) {
                    part.copy_from_slice(from);
                    inspect(part);
                }
            }
            None => source.read_parts_at(index * SLICE_LEN, to, PART_LEN, inspect)?,
        }
        Ok(plain_pages)
    });
    let mut filled = filled.into_iter().collect::<Result<Vec<_>, Error>>()?.into_iter();
    let slices = ranges.iter().map(|range| (range.len() * token_bytes).div_ceil(SLICE_LEN));
    let plain_pages = slices.map(|count| filled.by_ref().take(count).flatten().collect()).collect();
    Ok(Raw { letters, ranges, plain_pages })
}

pub(super) fn tokens_in(
    source: &Source<'_>,
    len: usize,
    token_bytes: usize,
) -> Result<usize, Error> {
    if len.is_multiple_of(token_bytes) {
        return Ok(len / token_bytes);
    }
    let cause = format!("its size, {len} bytes, is not a multiple of {token_bytes}");
    Err(Error::in_file(ErrorKind::Malformed, &source.label, cause))
}

/// The content in slices of [`SLICE_LEN`], if its length is not known; else nothing.
fn read_stream(source: &Source<'_>, limit: &MemoryLimit) -> Result<Vec<Vec<u8>>, Error> {
    let mut slices: Vec<Vec<u8>> = Vec::new();
    if source.known_len().is_none() {
        source.for_each_block_with_overlap(None, |mut block| {
            // The first slice grows from nothing, or every small file would take a huge page. The
            // allocator may keep it after it has been copied.
            limit.claim(&source.label, block.len() * if slices.len() > 1 { 1 } else { 2 })?;
            while !block.is_empty() {
                match slices.last_mut() {
                    None => slices.push(Vec::new()),
                    Some(last) if last.len() == SLICE_LEN => {
                        slices.push(lcs_runtime::memory::large_vec(SLICE_LEN))
                    }
                    Some(last) => last.extend(
                        block
                            .split_off(..block.len().min(SLICE_LEN - last.len()))
                            .unwrap_or_default(),
                    ),
                }
            }
            Ok::<_, Error>(())
        })?;
    }
    Ok(slices)
}
