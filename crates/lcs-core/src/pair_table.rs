//! One round over all strings, which keeps a row for each pair of them that has a match.
//!
//! A pair is *given up* once it has cost more than a search of those two strings alone would, as padding makes it, or if
//! its stretches do not fit in memory. So the round is never much slower than a loop over the pairs.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use hashbrown::HashMap;
use lcs_engine::{Budget, Context, Finder, Found, Sink, Stop};
use packed_text::PackedText;

use crate::alike::{Alike, Shape};
use crate::answer::{Pair, Strand};
use crate::lists::Entry;
use crate::ranges::united;
use crate::strands::Coordinates;

/// A stretch, with those that may come before the next merge, in a vector that may be half empty.
const BYTES_PER_STRETCH: usize = 4 * size_of::<Range<usize>>();
/// Searching two strings alone costs about as much as this many pairs of anchors for each of their letters.
const WORK_PER_LETTER: usize = 2;

struct Table<'a> {
    context: &'a Context<'a>,
    coordinates: &'a Coordinates<'a>,
    len: usize,
    /// By the first string, and then by the second.
    rows: Vec<Mutex<HashMap<usize, Row>>>,
    /// The rows and the stretches that may still be added.
    more_rows: Budget,
    more_stretches: Budget,
}

#[derive(Default)]
struct Row {
    longest: Option<Entry>,
    /// The letters of either string that lie in a match, and how many stretches both had after the last merge.
    stretches: [Vec<Range<usize>>; 2],
    merged: usize,
    work: usize,
    is_given_up: bool,
}

/// The pairs of `text` that share windows of `len` letters with up to `k` mismatches, in no order, and those that
/// are given up. There may be `limit` in all.
pub(crate) fn search(
    context: &Context<'_>,
    coordinates: &Coordinates<'_>,
    text: &PackedText,
    (len, k): (usize, usize),
    limit: usize,
) -> Result<(Vec<Pair>, Vec<[usize; 2]>), Stop> {
    let rows = (0..coordinates.string_count()).map(|_| Mutex::default()).collect();
    let more_stretches = Budget::new(context.memory.beside_join() / 2 / BYTES_PER_STRETCH);
    let table =
        Table { context, coordinates, len, rows, more_rows: Budget::new(limit), more_stretches };
    // Exact matches are stretches and chains alike, and stretches take less work.
    Alike::new(context, k, if k == 0 { Shape::Stretches } else { Shape::Chains(len) }, &table)
        .search()?;
    // A row may have been refused to one who could not end the search.
    table.more_rows.spend(1).or(Err(Stop::TooManyResults))?;
    let sizes = Vec::from_iter(
        (0..coordinates.string_count()).map(|string| text.layout().letters_in(string) as u64),
    );
    let finish = |(first, rows): (usize, Mutex<HashMap<usize, Row>>)| {
        let (mut pairs, mut given_up) = (Vec::new(), Vec::new());
        for (second, mut row) in rows.into_inner().unwrap_or_else(PoisonError::into_inner) {
            if row.is_given_up {
                given_up.push([first, second]);
            } else if let Some(longest) = row.longest {
                row.merge();
                let covered =
                    row.stretches.map(|side| side.iter().map(|stretch| stretch.len() as u64).sum());
                let longest = Some(longest.into_match(text, k > 0));
                pairs.push(Pair {
                    strings: [first, second],
                    sizes: [first, second].map(|string| sizes[string]),
                    covered: Some(covered),
                    longest,
                });
            }
        }
        (pairs, given_up)
    };
    let (pairs, given_up): (Vec<_>, Vec<_>) = context
        .workers
        .map(table.rows.into_iter().enumerate().collect(), finish)
        .into_iter()
        .unzip();
    Ok((pairs.into_iter().flatten().collect(), given_up.concat()))
}

impl Table<'_> {
    fn with_row<T>(
        &self,
        [first, second]: [usize; 2],
        change: impl FnOnce(&mut Row) -> T,
    ) -> Result<T, Stop> {
        let mut rows = self.rows[first].lock().unwrap_or_else(PoisonError::into_inner);
        let row = rows.entry(second);
        if let hashbrown::hash_map::Entry::Vacant(_) = row {
            self.more_rows.spend(1).or(Err(Stop::TooManyResults))?;
        }
        Ok(change(row.or_default()))
    }
}

impl Row {
    /// Returns how many more stretches there are than after the last time.
    fn merge(&mut self) -> usize {
        for side in &mut self.stretches {
            side.sort_unstable_by_key(|stretch| stretch.start);
            *side = united(side.drain(..)).collect();
        }
        let before = std::mem::replace(&mut self.merged, self.stretches.iter().map(Vec::len).sum());
        self.merged.saturating_sub(before)
    }

    fn give_up(&mut self) {
        *self = Self { is_given_up: true, ..Self::default() };
    }
}

impl Sink for Table<'_> {
    type Batch = ();

    fn floor(&self) -> usize {
        self.len
    }

    /// A match whose first place is on the reverse strand is the mirror image of another.
    #[inline]
    fn wants(&self, [a, b]: [usize; 2], work: usize) -> bool {
        let first = self.coordinates.string_at(a);
        let (forward, end) =
            (self.coordinates.forward(first), self.context.layout.string(first).end);
        let affords = |row: &mut Row, second| {
            row.work = row.work.saturating_add(work);
            let letters = forward.len() + self.coordinates.forward(second).len();
            if row.work > self.context.tuning.free_anchors + WORK_PER_LETTER * letters {
                row.give_up();
            }
            !row.is_given_up
        };
        a < forward.end
            && b >= end
            && (work == 0 || {
                let second = self.coordinates.string_at(b);
                self.with_row([first, second], |row| affords(row, second)).unwrap_or(false)
            })
    }

    fn push(&self, (): &mut (), found: Found) -> Result<(), Stop> {
        let (coordinates, [a, b], len) = (self.coordinates, found.starts(), found.len);
        self.context.journal.note_match(len, Finder::EXTENSION);
        let (forward, strand): (_, Strand) = coordinates.on_forward_strand(b, len);
        let starts = [a, forward].map(|start| coordinates.as_given(start));
        let entry = Entry::new(len, starts[0], (starts[1], strand));
        self.with_row([a, b].map(|start| coordinates.string_at(start)), |row| {
            if row.is_given_up {
                return;
            }
            row.longest = Some(row.longest.map_or(entry, |known| known.min(entry)));
            row.stretches
                .iter_mut()
                .zip(starts)
                .for_each(|(side, start)| side.push(start..start + len));
            let is_due = row.stretches.iter().map(Vec::len).sum::<usize>() > 2 * row.merged + 6;
            if is_due && self.more_stretches.spend(row.merge()).is_err() {
                row.give_up();
            }
        })
    }
}
