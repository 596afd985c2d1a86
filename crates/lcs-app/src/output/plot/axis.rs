//! One axis of the dot plot: a string with its records laid end to end.

use std::path::Path;

use lcs_core::Occurrence;
use lcs_io::{Corpus, Kind};

/// The side of the square, in pixels.
pub(super) const SIZE: f64 = 720.0;
/// Borders closer than this many pixels would only darken the plot.
const MIN_BORDER_GAP: f64 = 4.0;
/// The width of a character of a label, in pixels.
const CHARACTER: f64 = 6.5;

pub(super) struct Axis<'a> {
    corpus: &'a Corpus,
    string: usize,
    /// Where each record starts, and then the total length.
    offsets: Vec<u64>,
}

impl<'a> Axis<'a> {
    pub(super) fn new(corpus: &'a Corpus, string: usize) -> Self {
        let mut offsets = vec![0];
        corpus
            .records(string)
            .enumerate()
            .for_each(|(index, record)| offsets.push(offsets[index] + record.len() as u64));
        Self { corpus, string, offsets }
    }

    fn len(&self) -> u64 {
        self.offsets[self.offsets.len() - 1]
    }

    fn pixel(&self, offset: u64) -> f64 {
        SIZE * offset as f64 / self.len().max(1) as f64
    }

    /// The pixels at which an occurrence starts and ends.
    pub(super) fn span(&self, at: &Occurrence) -> [i32; 2] {
        [at.start, at.end]
            .map(|position| self.pixel(self.offsets[at.record] + position).round() as i32)
    }

    pub(super) fn title(&self) -> String {
        let first = self.corpus.record(self.string, 0);
        let file = first
            .file()
            .map_or_else(|| format!("string {}", self.string + 1), |file| shortened(file, 50));
        let unit = match self.corpus.kind() {
            Kind::Dna => "bases",
            Kind::Protein => "residues",
            Kind::Bytes => "bytes",
            Kind::Words => "words",
            Kind::U16 | Kind::U32 => "tokens",
            _ => "characters",
        };
        match (self.offsets.len() - 1, first.name()) {
            (records, _) if let Some(directory) = self.directory() => {
                format!("{}: {records} records ({unit})", shortened(directory, 50))
            }
            (1, Some(name)) => format!("{file}: {} ({unit})", shortened(name, 40)),
            (1, None) => format!("{file} ({unit})"),
            (records, _) => format!("{file}: {records} records ({unit})"),
        }
    }

    /// What the paths of its files start with, if it has several.
    fn directory(&self) -> Option<&'a str> {
        let [first, last] = [0, self.offsets.len() - 2]
            .map(|record| self.corpus.record(self.string, record).file());
        let (first, last) = (Path::new(first?), Path::new(last?));
        first
            .ancestors()
            .find(|directory| last.starts_with(directory))
            .filter(|_| first != last)?
            .to_str()
    }

    /// Round positions, with their pixels and labels.
    pub(super) fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
        let step = steps.into_iter().find(|step| self.len() / step < 8).unwrap_or(u64::MAX);
        let units = [(1e9, " G"), (1e6, " M"), (1e3, " k"), (1.0, "")];
        let (scale, suffix) =
            units.into_iter().find(|unit| self.len() as f64 >= 2.0 * unit.0).unwrap_or(units[3]);
        let label = move |at: u64| {
            if at == 0 { "0".to_owned() } else { format!("{}{suffix}", at as f64 / scale) }
        };
        (0..=self.len()).step_by(step as usize).map(move |at| (self.pixel(at), label(at)))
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
        let records = self.corpus.records(self.string).zip(self.offsets.windows(2));
        let has_files = self.directory().is_some();
        records.filter(|_| self.offsets.len() > 2).filter_map(move |(record, bounds)| {
            let (start, end) = (self.pixel(bounds[0]), self.pixel(bounds[1]));
            let name = record.name().or(record.file().filter(|_| has_files))?;
            let room = ((end - start) / CHARACTER) as usize;
            (room >= name.chars().count().min(6))
                .then(|| (start.midpoint(end), shortened(name, room)))
        })
    }
}

/// Names differ most at their ends, so the start is what goes.
fn shortened(name: &str, room: usize) -> String {
    match name.chars().count().checked_sub(room) {
        None | Some(0) => name.to_owned(),
        Some(excess) => std::iter::once('…').chain(name.chars().skip(excess + 1)).collect(),
    }
}
