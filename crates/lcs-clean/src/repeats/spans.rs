//! The spans that the slices find in parts, and their union.

use std::io;
use std::ops::RangeInclusive;

use itertools::Itertools;
use lcs_core::Strand;

use crate::runs::{Item, Key};
use crate::sorter::{Sorted, Sorter};

/// Repeated letters, by their [`Positions`](super::Positions).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The first.
    pub start: u64,
    /// The one after the last.
    pub end: u64,
    /// The earliest other place of its first window, if sources are asked for.
    pub source: Option<(u64, Strand)>,
}

impl Span {
    /// Of those with one start, the earliest source comes first.
    pub(super) fn key(self) -> Key {
        let rank = |(start, strand)| 2 * start + u64::from(strand == Strand::Reverse);
        [self.start, self.source.map_or(u64::MAX, rank), self.end]
    }

    fn of(([start, rank, end], _): Item<'_>) -> Self {
        let strand = if rank % 2 == 0 { Strand::Forward } else { Strand::Reverse };
        Self { start, end, source: (rank < u64::MAX).then_some((rank / 2, strand)) }
    }
}

/// All spans of a corpus. No two touch.
#[derive(Debug)]
pub struct Spans(Sorted);

impl Spans {
    /// Unites the `parts` from [`Repeats::settle`](super::Repeats::settle), in about `room` bytes.
    ///
    /// # Errors
    /// If a temporary file fails.
    pub fn unite(parts: Sorted, room: usize) -> io::Result<Self> {
        let united = parts.map(0..=u64::MAX, Span::of).coalesce(|a, b| match (&a, &b) {
            (Ok(a), Ok(b)) if b.start <= a.end => Ok(Ok(Span { end: a.end.max(b.end), ..*a })),
            _ => Err((a, b)),
        });
        let spans = Sorter::new(room);
        spans.add(|add| {
            united
                .zip(0u64..)
                .try_for_each(|(span, number)| add((span?.key(), &number.to_le_bytes())))
        })?;
        spans.finish_merged().map(Self)
    }

    /// Those that have one of these `starts`, in order. Each comes with the number of all spans before it.
    pub fn starting(
        &self,
        starts: RangeInclusive<u64>,
    ) -> impl Iterator<Item = io::Result<(u64, Span)>> {
        self.0.map(starts, |item| (item.1.try_into().map_or(0, u64::from_le_bytes), Span::of(item)))
    }
}
