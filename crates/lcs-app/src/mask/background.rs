//! The windows of a text that the background has too.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use lcs_core::packed_text::{Layout, Letters};
use lcs_core::{Mask, PackedText, Search};
use lcs_io::{Corpus, Kind, Shard, Streams};
use lcs_runtime::{Pool, Shortage};

use crate::request::Request;
use crate::stream::{self, BATCHES_PER_SHARD, Failure, Pass, Placing, Sizes, Vocabulary};

const DEFAULT_WINDOW: usize = 20;
/// For letters that each say as much as a few bases or characters.
const DEFAULT_WINDOW_OF_WORDS: usize = 8;

pub(crate) struct Background<'a> {
    request: &'a Request,
    streams: &'a Streams<'a>,
    /// The numbers of its inputs.
    inputs: Range<usize>,
    sizes: Sizes,
}

impl<'a> Background<'a> {
    /// `None` if the request has none. Its inputs are those of `streams` from the `first` on. It masks about
    /// `bytes` of files, and may take what `pool` has free.
    pub(crate) fn of(
        request: &'a Request,
        streams: &'a Streams<'a>,
        first: usize,
        bytes: usize,
        pool: &Pool,
    ) -> Result<Option<Self>, Shortage> {
        let inputs = first..first + request.masks.not_in.len();
        let sizes =
            (!inputs.is_empty()).then(|| Sizes::new(request, streams, inputs.clone(), bytes, pool));
        Ok(sizes.transpose()?.map(|sizes| Self { request, streams, inputs, sizes }))
    }

    pub(super) fn window(&self, kind: Kind) -> usize {
        self.request.masks.window.unwrap_or(match kind {
            Kind::Words | Kind::Protein | Kind::U16 | Kind::U32 => DEFAULT_WINDOW_OF_WORDS,
            _ => DEFAULT_WINDOW,
        })
    }

    /// The letters that one pass can serve.
    pub(super) fn part_len(&self) -> usize {
        self.sizes.part_len().max(1)
    }

    /// Makes more than one pass possible.
    pub(crate) fn hold_pipes(&self, reason: &str) -> Result<(), Failure> {
        stream::hold_pipes(
            &self.streams.shards(self.inputs.clone(), usize::MAX),
            self.sizes.for_pipes(),
            reason,
        )
    }

    /// A text that is too large for one pass is taken in parts, which overlap by a window.
    pub(super) fn mask(
        &self,
        text: &PackedText,
        kind: Kind,
        vocabulary: &Vocabulary<'_>,
    ) -> Result<Mask, Failure> {
        let (window, part_len) = (self.window(kind), self.part_len());
        if text.len() > part_len {
            self.hold_pipes("the inputs are masked in several parts")?;
        }
        let mut ranges = Vec::new();
        for start in (0..text.len().max(1)).step_by(part_len) {
            let part =
                part_of(text, start..(start + part_len).saturating_add(window - 1).min(text.len()));
            let mask = self.pass(&part, window, vocabulary)?;
            ranges.extend(mask.ranges().iter().map(|range| start + range.start..start + range.end));
        }
        Ok(ranges.into_iter().collect())
    }

    fn pass(
        &self,
        text: &PackedText,
        window: usize,
        vocabulary: &Vocabulary<'_>,
    ) -> Result<Mask, Failure> {
        let search = Search::new()
            .spans(true)
            .min_length(window as u64)
            .both_strands(self.request.question.both_strands)
            .pool(self.sizes.for_search.clone());
        let queries = &search.queries(text)?;
        let shards =
            &self.streams.shards(self.inputs.clone(), BATCHES_PER_SHARD * queries.batch_len());
        let (done, total) = (AtomicU64::new(0), shards.iter().map(Shard::size).sum());
        let observe = &|_: &Corpus, bytes: u64| {
            stream::observe(self.request, done.fetch_add(bytes, Relaxed) + bytes, total)
        };
        let pass = Pass {
            vocabulary,
            queries,
            placing: Placing::default(),
            shards,
            read: &|shard, len, consume| shard.stream(len, consume),
            observe,
        };
        let result = pass.run(self.sizes.lanes(text.len(), shards.len()))?;
        Ok(Mask::of_occurrences(text, queries.spans(&result.matches)))
    }
}

/// The letters at `positions`, with each segment as a record.
fn part_of(text: &PackedText, Range { start, end }: Range<usize>) -> PackedText {
    let mut letters = Letters::new(text.letters().width());
    letters.extend_from(text.letters(), start..end);
    let segments = text.layout().clipped_segments(start..end);
    let records = Vec::from_iter(segments.map(|it| it.start - start..it.end - start));
    let string_ends = [records.len()];
    PackedText::new(
        text.alphabet().clone(),
        letters,
        Layout::new(records, &string_ends, Vec::new()),
    )
}
