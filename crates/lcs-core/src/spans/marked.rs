//! From the marks to spans, and to their sources.

use std::ops::Range;

use lcs_engine::{Context, Pairing, Stop, Strategy, Windows};
use packed_text::Layout;

use super::goal;
use super::marks::Marks;
use crate::alike::{Alike, Shape};
use crate::answer::{Match, Occurrence, Strand};
use crate::ranges::united;
use crate::sources::Sources;
use crate::strands::{Coordinates, Strands};

#[derive(Clone, Copy)]
pub(crate) struct Asked {
    pub(crate) len: usize,
    pub(crate) k: usize,
    /// Whether first copies count too.
    pub(crate) all: bool,
    pub(crate) with_sources: bool,
    pub(crate) strategy: Strategy,
}

/// The marked windows of the user's text.
#[derive(Debug)]
pub(crate) struct Spans {
    windows: Windows,
    len: usize,
    /// The records that were asked about, and how far their letters were moved to the left for the search.
    records: Range<usize>,
    shift: usize,
    /// The [rank](Strand::rank) of each span's source, if those are asked for.
    sources: Vec<usize>,
}

impl Asked {
    /// What the marked and the open windows of this many letters take.
    pub(crate) fn held_bytes(self, letters: usize) -> usize {
        letters / 8 * (2 + usize::from(self.all))
    }
}

impl Spans {
    /// `given` is the layout of the user's text.
    pub(crate) fn search(
        context: &Context<'_>,
        coordinates: &Coordinates<'_>,
        given: &Layout,
        Asked { len, k, all, with_sources, strategy }: Asked,
    ) -> Result<Self, Stop> {
        let marks = Marks::new(context, coordinates.strands, len, all);
        mark(&marks, k, strategy, coordinates.forward(0).end)?;
        let records = match context.scope.pairing {
            Pairing::Within => 0..given.records().len(),
            _ => given.records_of(0),
        };
        let (windows, shift) = (marks.copied.unwrap_or(marks.later), coordinates.shift_of_first());
        let mut spans = Self { windows, len, records, shift, sources: Vec::new() };
        if with_sources {
            let starts = Vec::from_iter(spans.ranges(given).map(|span| span.start));
            context.memory.check(2 * size_of_val(&starts[..]))?;
            let rank = |place| {
                let (start, strand) = coordinates.on_forward_strand(place, len);
                strand.rank(coordinates.as_given(start))
            };
            let (places, ranks_rise) = (marks.sources, coordinates.strands == Strands::Forward);
            spans.sources = Sources { context, places, len, k, rank, ranks_rise }.of(&starts)?;
        }
        Ok(spans)
    }

    /// `layout` is that of the user's text.
    pub(crate) fn matches<'a>(&'a self, layout: &'a Layout) -> impl Iterator<Item = Match> + 'a {
        self.ranges(layout).enumerate().map(|(number, span)| {
            let place =
                Occurrence::at(layout, (span.start + self.shift, Strand::Forward), span.len());
            let source =
                self.sources.get(number).map(|&rank| Occurrence::ranked(layout, rank, self.len));
            Match { source, ..Match::exact(span.len(), vec![place]) }
        })
    }

    /// In the text that was searched.
    fn ranges<'a>(&'a self, given: &'a Layout) -> impl Iterator<Item = Range<usize>> + 'a {
        let records =
            given.records()[self.records.clone()].iter().filter(|record| !record.is_empty());
        records.flat_map(|record| {
            self.windows.spans(record.start - self.shift..record.end - self.shift, self.len)
        })
    }
}

/// The windows of `len` letters on one `side` that the other has too, with up to `k` mismatches.
pub(crate) fn shared_windows(
    context: &Context<'_>,
    side: usize,
    len: usize,
    k: usize,
) -> Result<Windows, Stop> {
    let marks = Marks::of_side(context, side, len);
    mark(&marks, k, Strategy::Auto, usize::MAX).map(|()| marks.later)
}

/// With mismatches, only pairs with a start before `firsts_end` are needed.
fn mark(marks: &Marks<'_>, k: usize, strategy: Strategy, firsts_end: usize) -> Result<(), Stop> {
    goal::mark(marks, strategy)?;
    if k > 0 {
        let (ranges, alike) =
            (unmarked(marks), Alike::new(marks.context, k, Shape::Stretches, marks));
        alike.only(&ranges, 1).starting_before(firsts_end).search()?;
    }
    Ok(())
}

/// The letters of the windows that have no earlier copy. The others drop out, since that stands in for them.
fn unmarked(marks: &Marks<'_>) -> Vec<Range<usize>> {
    let (layout, len) = (marks.context.layout, marks.len);
    let of_record = |record: &Range<usize>| {
        let runs = marks.later.runs(record.start..(record.end + 1).saturating_sub(len));
        let letters = runs.filter(|run| !run.1).map(|(run, _)| run.start..run.end - 1 + len);
        united(letters)
    };
    layout
        .records()
        .iter()
        .flat_map(of_record)
        .flat_map(|range| layout.clipped_segments(range))
        .collect()
}
