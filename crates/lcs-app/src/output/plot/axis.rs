//! One axis of a plot: strings with their records laid end to end.

use std::ops::Range;

use itertools::Itertools;
use lcs_core::{Occurrence, Strand};
use lcs_io::{Corpus, Record};
use unicode_width::UnicodeWidthStr;

use crate::output::escape::for_terminal;
use crate::output::site::{common_directory, relative_strand, unit};

/// The side of the square, in pixels.
pub(super) const SIZE: f64 = 720.0;
/// Borders closer than this many pixels would only darken the plot.
pub(super) const MIN_BORDER_GAP: f64 = 4.0;
/// The width of a column of a label, in pixels. Capitals need that much.
const CHARACTER: f64 = 7.3;
/// The pixels between two labels.
const LABEL_GAP: f64 = 6.0;

pub(super) struct Axis<'a> {
    corpus: &'a Corpus,
    strings: Range<usize>,
    /// Where each record is, and whether it runs backwards.
    places: Vec<(Range<u64>, bool)>,
    len: u64,
    is_arranged: bool,
}

impl<'a> Axis<'a> {
    pub(super) fn new(corpus: &'a Corpus, strings: Range<usize>) -> Self {
        let mut axis = Self { corpus, strings, places: Vec::new(), len: 0, is_arranged: false };
        for record in axis.records() {
            axis.places.push((axis.len..axis.len + record.len() as u64, false));
            axis.len += record.len() as u64;
        }
        axis
    }

    /// Orders its records by where their longest matches are on the `reference`, and turns those that match mostly
    /// the other strand. `matches` come longest first, each with its place here and then there.
    pub(super) fn arrange(
        &mut self,
        reference: &Self,
        matches: impl Iterator<Item = [Occurrence; 2]>,
    ) {
        let mut votes = vec![(None, 0); self.places.len()];
        for [ours, theirs] in matches {
            let (place, forward) = &mut votes[self.number(&ours)];
            place.get_or_insert(reference.places[reference.number(&theirs)].0.start + theirs.start);
            *forward += ours.range().len() as i64
                * if relative_strand(&ours, &theirs) == Strand::Forward { 1 } else { -1 };
        }
        let mut end = 0;
        for record in (0..votes.len()).sorted_by_key(|&record| votes[record].0.unwrap_or(u64::MAX))
        {
            let (range, start) = (&self.places[record].0, end);
            end += range.end - range.start;
            self.places[record] = (start..end, votes[record].1 < 0);
        }
        self.is_arranged = true;
    }

    pub(super) fn record_count(&self) -> usize {
        self.places.len()
    }

    /// That of an occurrence's record.
    fn number(&self, at: &Occurrence) -> usize {
        let first_record = |string| self.corpus.text().layout().records_of(string).start;
        first_record(at.string) - first_record(self.strings.start) + at.record
    }

    fn records(&self) -> impl Iterator<Item = Record<'a>> + use<'a> {
        let corpus = self.corpus;
        self.strings.clone().flat_map(|string| corpus.records(string))
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    fn pixel(&self, offset: u64) -> f64 {
        pixel(offset, self.len())
    }

    /// The pixels at which an occurrence starts and ends on the axis, and the strand that it is on there.
    pub(super) fn span(&self, at: &Occurrence) -> ([i32; 2], Strand) {
        let (Range { start, end }, is_turned) = self.places[self.number(at)].clone();
        let offsets = if is_turned {
            [end - at.end, end - at.start]
        } else {
            [start + at.start, start + at.end]
        };
        let strand = if is_turned == (at.strand == Strand::Reverse) {
            Strand::Forward
        } else {
            Strand::Reverse
        };
        (offsets.map(|offset| self.pixel(offset).round() as i32), strand)
    }

    pub(super) fn title(&self) -> String {
        let (first, unit) = (self.corpus.record(self.strings.start, 0), unit(self.corpus.kind()));
        let file = match (self.directory(), first.file()) {
            (Some(""), _) => "all inputs".to_owned(),
            (None, None) if self.strings.len() > 1 => "all strings".to_owned(),
            (None, None) => format!("string {}", self.strings.start + 1),
            (Some(name), _) | (None, Some(name)) => shortened(name, 40),
        };
        match (self.places.len(), first.name()) {
            (1, Some(name)) => format!("{file}: {} ({unit})", shortened(name, 40)),
            (1, None) => format!("{file} ({unit})"),
            (records, _) if self.is_arranged => {
                format!("{file}: {records} records, ordered and turned by their matches ({unit})")
            }
            (records, _) => format!("{file}: {records} records ({unit})"),
        }
    }

    /// What the paths of its files start with, if it has several.
    fn directory(&self) -> Option<&'a str> {
        let (first, last) = (self.records().next()?.file()?, self.records().last()?.file()?);
        (first != last).then(|| common_directory(first, last))
    }

    /// The pixels of the borders between records, as far as they can be told apart.
    pub(super) fn borders(&self) -> Vec<f64> {
        let starts = self.places.iter().map(|(range, _)| range.start).filter(|&start| start > 0);
        let mut borders = Vec::from_iter(starts.sorted_unstable().map(|at| self.pixel(at)));
        borders.dedup_by(|next, last| *next - *last < MIN_BORDER_GAP);
        borders
    }

    /// The middle and the name of each record that has room for a few characters.
    pub(super) fn names(&self) -> impl Iterator<Item = (f64, String)> {
        let (records, has_files) = (self.records().zip(&self.places), self.directory().is_some());
        records.filter(|_| self.places.len() > 1).filter_map(move |(record, (range, is_turned))| {
            let (start, end) = (self.pixel(range.start), self.pixel(range.end));
            let name = record.name().or(record.file().filter(|_| has_files))?;
            let name = format!("{name}{}", if *is_turned { " (−)" } else { "" });
            Some((start.midpoint(end), fitted(&name, end - start - LABEL_GAP)?))
        })
    }
}

/// Where `offset` is on an axis of `len` letters.
pub(super) fn pixel(offset: u64, len: u64) -> f64 {
    SIZE * offset as f64 / len.max(1) as f64
}

/// Round positions on an axis of `len` letters, with their pixels and labels.
pub(super) fn ticks(len: u64) -> impl Iterator<Item = (f64, String)> {
    let steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    let step = steps.into_iter().find(|step| len / step < 8).unwrap_or(u64::MAX);
    let units = [(1e9, " G"), (1e6, " M"), (1e3, " k"), (1.0, "")];
    let (scale, suffix) =
        units.into_iter().find(|unit| len as f64 >= 2.0 * unit.0).unwrap_or(units[3]);
    let label = move |at: u64| {
        if at == 0 { "0".to_owned() } else { format!("{}{suffix}", at as f64 / scale) }
    };
    (0..=len).step_by(step as usize).map(move |at| (pixel(at, len), label(at)))
}

/// As much of `name` as fits in this many pixels, if that is a few characters.
pub(super) fn fitted(name: &str, pixels: f64) -> Option<String> {
    let room = (pixels / CHARACTER) as usize;
    (room >= name.width().min(8)).then(|| shortened(name, room))
}

/// `name` in so many columns. Names differ most at their ends, so the start is what goes.
pub(super) fn shortened(name: &str, room: usize) -> String {
    let name = for_terminal(name);
    let starts = name.char_indices().rev().map(|(start, _)| start);
    match starts.take_while(|&start| name[start..].width() < room).take(2 * room).last() {
        _ if name.width() <= room => name.into_owned(),
        start => format!("…{}", &name[start.unwrap_or(name.len())..]),
    }
}
