//! Inputs as they are, end to end. For bytes and tokens, this is already the packed form.

use std::ops::Range;

use packed_text::Letters;
use packed_text::workers::Workers;

use crate::memory_limit::MemoryLimit;
use crate::source::Source;
use crate::{Error, Kind, text};

/// A thread fills this much at a time: whole huge pages, and few enough calls.
const SLICE_LEN: usize = 4 << 20;

/// A read of this size is still in the second-level cache when its pages are looked at.
const PART_LEN: usize = 256 << 10;

pub(crate) struct Raw {
    pub(crate) letters: Letters,
    /// The letters of each source.
    pub(crate) ranges: Vec<Range<usize>>,
    /// For each source that is read as text, which of its pages are plain.
    pub(crate) plain_pages: Vec<Vec<bool>>,
}

/// The bytes of all sources, which are tokens if `kind` says so.
pub(crate) fn read(
    sources: &[Source<'_>],
    kind: Kind,
    limit: &MemoryLimit,
    workers: Workers,
) -> Result<Raw, Error> {
    let token_bytes = kind.token_bytes().unwrap_or(1);
    if let Some(largest) = sources.iter().max_by_key(|source| source.known_len()) {
        limit.claim(&largest.label, sources.iter().filter_map(Source::known_len).sum())?;
    }
    // Nothing can be placed until every length is known, so streams are read first, side by side.
    let streamed = workers.map(sources.iter().collect(), |source| read_stream(source, limit));
    let streamed = streamed.into_iter().collect::<Result<Vec<_>, _>>()?;

    let mut ranges: Vec<Range<usize>> = Vec::new();
    for (source, slices) in sources.iter().zip(&streamed) {
        let len = source.known_len().unwrap_or_else(|| slices.iter().map(Vec::len).sum());
        if !len.is_multiple_of(token_bytes) {
            return Err(Error::in_file(
                &source.label,
                format!("its size, {len} bytes, is not a multiple of {token_bytes}"),
            ));
        }
        let start = ranges.last().map_or(0, |last| last.end);
        ranges.push(start..start + len / token_bytes);
    }

    let mut letters =
        Letters::zeroed(8 * token_bytes as u32, ranges.last().map_or(0, |last| last.end));
    let mut unfilled = letters.as_bytes_mut();
    let mut tasks = Vec::new();
    for ((source, range), slices) in sources.iter().zip(&ranges).zip(streamed) {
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
    // Each read opens the file, so only text, whose pages are looked at, is read in small parts.
    let is_text = kind.token_bytes().is_none();
    let part_len = if is_text { PART_LEN } else { SLICE_LEN };
    // Each streamed slice is freed as soon as it is copied, so a stream is not held twice.
    let filled = workers.map(tasks, |(source, index, slice, to)| {
        let mut plain_pages = Vec::new();
        for (offset, part) in (0..).step_by(part_len).zip(to.chunks_mut(part_len)) {
            match &slice {
                Some(slice) => part.copy_from_slice(&slice[offset..][..part.len()]),
                None => source.read_at(index * SLICE_LEN + offset, part)?,
            }
            if is_text {
                plain_pages.extend(text::plain_pages(part));
            }
        }
        Ok(plain_pages)
    });
    let mut filled = filled.into_iter().collect::<Result<Vec<_>, Error>>()?.into_iter();
    let slices = ranges.iter().map(|range| (range.len() * token_bytes).div_ceil(SLICE_LEN));
    let plain_pages = slices.map(|count| filled.by_ref().take(count).flatten().collect()).collect();
    Ok(Raw { letters, ranges, plain_pages })
}

/// The content in slices of [`SLICE_LEN`], if its length is not known; else nothing.
fn read_stream(source: &Source<'_>, limit: &MemoryLimit) -> Result<Vec<Vec<u8>>, Error> {
    let mut slices: Vec<Vec<u8>> = Vec::new();
    if source.known_len().is_none() {
        source.for_each_block(None, |mut block| {
            limit.claim(&source.label, block.len())?;
            while !block.is_empty() {
                match slices.last_mut().filter(|last| last.len() < SLICE_LEN) {
                    Some(last) => last.extend(
                        block
                            .split_off(..block.len().min(SLICE_LEN - last.len()))
                            .unwrap_or_default(),
                    ),
                    None => slices.push(packed_text::memory::large_vec(SLICE_LEN)),
                }
            }
            Ok::<_, Error>(())
        })?;
    }
    Ok(slices)
}
