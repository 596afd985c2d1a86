//! Masking a stream, in which a run or a window may lie across the border of two batches.
//!
//! The letters on both sides of a border make a *seam*, which is masked as a text of its own. So a
//! batch waits until enough of its last record has followed.
//!
//! ```text
//!   | batch            ....abab|abab....        next batch |
//!                      |<---- seam ---->|
//! ```

use std::collections::VecDeque;
use std::ops::Range;

use hashbrown::HashMap;
use lcs_core::packed_text::{Layout, Letters};
use lcs_core::{Mask, PackedText};
use lcs_io::{Corpus, Kind, Shard};

use super::masker::Masker;
use crate::stream::{Consumer, Failure};

/// Hands the batches of `shard` to `consume`, masked as its whole records would be.
pub(crate) fn stream(
    masker: &Masker<'_>,
    shard: &Shard<'_>,
    batch_len: usize,
    consume: Consumer<'_>,
) -> Result<(), Failure> {
    if !masker.is_any() {
        return shard.stream(batch_len, consume);
    }
    // Each batch costs a pass over the background. One is masked while the one before waits.
    let batch_len =
        masker.background.as_ref().map_or(batch_len, |background| background.part_len() / 2);
    let mut waiting = Waiting { masker, batches: VecDeque::new() };
    shard.stream(batch_len, |batch| {
        let open = waiting.add(batch)?;
        waiting.release(open, consume)
    })?;
    waiting.release(0, consume)
}

/// The batches whose masks are not final yet, oldest first.
struct Waiting<'a> {
    masker: &'a Masker<'a>,
    batches: VecDeque<(Corpus, Mask)>,
}

/// Positions of the waiting batch with this index.
type Piece = (usize, Range<usize>);

impl Waiting<'_> {
    /// Returns how many of the latest batches must still wait, since the next may mask more of them.
    fn add(&mut self, batch: Corpus) -> Result<usize, Failure> {
        let (reach, mask) = (self.masker.reach(batch.kind()), self.masker.of_corpus(&batch)?);
        let mut seam = self.tail(reach);
        let head = head(&batch, reach).filter(|_| seam.iter().any(|piece| !piece.1.is_empty()));
        self.batches.push_back((batch, mask));
        if let Some(head) = head {
            seam.push((self.batches.len() - 1, head));
            self.mask_seam(&seam)?;
        }
        Ok(self.tail(reach).len())
    }

    fn release(&mut self, kept: usize, consume: Consumer<'_>) -> Result<(), Failure> {
        self.batches.drain(..self.batches.len() - kept).try_for_each(|(mut batch, mask)| {
            self.masker.apply(&mask, &mut batch)?;
            consume(batch)
        })
    }

    /// The last letters so far, `len` at most, back to a hole or to the start of their record.
    fn tail(&self, mut len: usize) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (index, (batch, _)) in self.batches.iter().enumerate().rev() {
            let layout = batch.text().layout();
            let Some(record) = layout.records().last().filter(|_| len > 0) else { break };
            let segment = layout
                .segments()
                .last()
                .filter(|segment| segment.end == record.end && !record.is_empty());
            let start = segment
                .map_or(record.end, |segment| segment.start.max(record.end.saturating_sub(len)));
            pieces.push((index, start..record.end));
            len -= record.end - start;
            if start > record.start || layout.records().len() > 1 || !goes_on(batch) {
                break;
            }
        }
        pieces.reverse();
        pieces
    }

    fn mask_seam(&mut self, seam: &[Piece]) -> Result<(), Failure> {
        let parts = Vec::from_iter(
            seam.iter().map(|(index, positions)| (&self.batches[*index].0, positions.clone())),
        );
        let (text, words) = joined(&parts);
        let (mask, mut offset) =
            (self.masker.of_text(&text, parts[0].0.kind(), words.into_iter())?, 0);
        for (index, positions) in seam {
            let moved =
                |at: usize| positions.start + at.saturating_sub(offset).min(positions.len());
            let own =
                mask.ranges().iter().map(|range| moved(range.start)..moved(range.end)).collect();
            let so_far = &mut self.batches[*index].1;
            *so_far = std::mem::take(so_far).union(own);
            offset += positions.len();
        }
        Ok(())
    }
}

/// Whether its first record continues the last one of the batch before.
fn goes_on(batch: &Corpus) -> bool {
    batch.records(0).next().is_some_and(|first| first.offset() > 0)
}

/// The first letters of `batch`, `len` at most, if they go on with the one before.
fn head(batch: &Corpus, len: usize) -> Option<Range<usize>> {
    let layout = batch.text().layout();
    let record = layout.records().first().filter(|record| !record.is_empty() && goes_on(batch))?;
    Some(record.start..layout.segment_at(record.start)?.end.min(record.start.saturating_add(len)))
}

/// One record of these letters, and the words that its symbols stand for. Each batch has its own codes.
fn joined<'a>(parts: &[(&'a Corpus, Range<usize>)]) -> (PackedText, Vec<&'a str>) {
    let (first, mut words, mut numbers) = (parts[0].0, Vec::new(), HashMap::new());
    if first.kind() == Kind::Dna {
        let mut letters = Letters::new(first.text().letters().width());
        parts.iter().for_each(|(batch, positions)| {
            letters.extend_from(batch.text().letters(), positions.clone())
        });
        let layout = Layout::of_lengths([letters.len()]);
        return (PackedText::new(first.text().alphabet().clone(), letters, layout), words);
    }
    let letters = parts.iter().flat_map(|&(batch, ref positions)| {
        batch.text().symbols(positions.clone()).map(move |symbol| (symbol, batch.word(symbol)))
    });
    let symbols = Vec::from_iter(letters.map(|(symbol, word)| {
        word.map_or(symbol, |word| {
            *numbers.entry(word).or_insert_with(|| {
                words.push(word);
                words.len() as u32 - 1
            })
        })
    }));
    (PackedText::from_tokens(&[symbols]), words)
}
