//! One axis of a plot: strings with their records laid end to end.

use std::ops::Range;
use std::path::Path;

use lcs_core::Occurrence;
use lcs_io::{Corpus, Kind, Record};

/// The side of the square, in pixels.
pub(super) const SIZE: f64 = 720.0;
/// Borders closer than this many pixels would only darken the plot.
pub(super) const MIN_BORDER_GAP: f64 = 4.0;
/// The width of a character of a label, in pixels.
const CHARACTER: f64 = 6.5;

pub(super) struct Axis<'a> {
    corpus: &'a Corpus,
    strings: Range<usize>,
    /// Where each record starts, and then the total length.
    offsets: Vec<u64>,
}

impl<'a> Axis<'a> {
    pub(super) fn new(corpus: &'a Corpus, strings: Range<usize>) -> Self {
        let mut axis = Self { corpus, strings, offsets: vec![0] };
        axis.records().for_each(|record| axis.offsets.push(axis.len() + record.len() as u64));
        axis
    }

    fn records(&self) -> impl Iterator<Item = Record<'a>> + use<'a> {
        let corpus = self.corpus;
        self.strings.clone().flat_map(|string| corpus.records(string))
    }

    pub(super) fn len(&self) -> u64 {
        self.offsets[self.offsets.len() - 1]
    }

    fn pixel(&self, offset: u64) -> f64 {
        pixel(offset, self.len())
    }

    /// The pixels at which an occurrence starts and ends.
    pub(super) fn span(&self, at: &Occurrence) -> [i32; 2] {
        let first_record = |string| self.corpus.text().layout().records_of(string).start;
        let offset =
            self.offsets[first_record(at.string) - first_record(self.strings.start) + at.record];
        [at.start, at.end].map(|position| self.pixel(offset + position).round() as i32)
    }

    pub(super) fn title(&self) -> String {
        let (first, unit) = (self.corpus.record(self.strings.start, 0), unit(self.corpus.kind()));
        let file = match (self.directory(), first.file()) {
            (Some(""), _) => "all inputs".to_owned(),
            (None, None) if self.strings.len() > 1 => "all strings".to_owned(),
            (None, None) => format!("string {}", self.strings.start + 1),
            (Some(name), _) | (None, Some(name)) => shortened(name, 50),
        };
        match (self.offsets.len() - 1, first.name()) {
            (1, Some(name)) => format!("{file}: {} ({unit})", shortened(name, 40)),
            (1, None) => format!("{file} ({unit})"),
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
        let mut borders = Vec::from_iter(
            self.offsets[1..self.offsets.len() - 1].iter().map(|&at| self.pixel(at)),
        );
        borders.dedup_by(|next, last| *next - *last < MIN_BORDER_GAP);
        borders
    }

    /// The middle and the name of each record that has room for a few characters.
    pub(super) fn names(&self) -> impl Iterator<Item = (f64, String)> {
        let records = self.records().zip(self.offsets.windows(2));
        let has_files = self.directory().is_some();
        records.filter(|_| self.offsets.len() > 2).filter_map(move |(record, bounds)| {
            let (start, end) = (self.pixel(bounds[0]), self.pixel(bounds[1]));
            let name = record.name().or(record.file().filter(|_| has_files))?;
            Some((start.midpoint(end), fitted(name, end - start)?))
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

pub(super) fn unit(kind: Kind) -> &'static str {
    match kind {
        Kind::Dna => "bases",
        Kind::Protein => "residues",
        Kind::Bytes => "bytes",
        Kind::Words => "words",
        Kind::Code | Kind::U16 | Kind::U32 => "tokens",
        _ => "characters",
    }
}

/// What two paths start with. It may be empty.
fn common_directory<'a>(first: &'a str, last: &str) -> &'a str {
    let common =
        Path::new(first).ancestors().find(|directory| Path::new(last).starts_with(directory));
    common.and_then(Path::to_str).unwrap_or_default()
}

/// As much of `name` as fits in this many pixels, if that is a few characters.
pub(super) fn fitted(name: &str, pixels: f64) -> Option<String> {
    let room = (pixels / CHARACTER) as usize;
    (room >= name.chars().count().min(6)).then(|| shortened(name, room))
}

/// Names differ most at their ends, so the start is what goes.
pub(super) fn shortened(name: &str, room: usize) -> String {
    match name.chars().count().checked_sub(room) {
        None | Some(0) => name.to_owned(),
        Some(excess) => std::iter::once('…').chain(name.chars().skip(excess + 1)).collect(),
    }
}
