//! Where the spans lie along each input. Its size does not grow with their number.

use std::ops::Range;

use lcs_io::{Kind, Record};

use super::axis::{MIN_BORDER_GAP, SIZE, fitted, pixel, shortened, ticks};
use super::canvas::{opening, title};
use crate::output::escape::for_xml;
use crate::output::site::unit;

/// A track has from half as many bins up to this many, so always two to a pixel.
const BINS: usize = 4 * SIZE as usize;
/// With more inputs than this, neighbours share a track.
const MAX_TRACKS: usize = 24;
/// The records of a track are shown if it has no more than this.
const MAX_RECORDS: usize = 200;
/// In pixels: the room of a label, and the least height of a span.
const LABEL: f64 = 16.0;
const LEAST_HEIGHT: f64 = 3.0;

#[derive(Debug, Default)]
pub(in crate::output) struct Tracks {
    tracks: Vec<Track>,
    last_input: Option<usize>,
}

/// One input, with its records end to end.
#[derive(Debug, Default)]
pub(in crate::output) struct Track {
    /// The names of its first file and of its last.
    files: [String; 2],
    /// The start and the name of each of the first records.
    records: Vec<(u64, String)>,
    /// Where the latest record starts and ends.
    record: Range<u64>,
    /// The letters in spans, for each `1 << shift` letters.
    bins: Vec<u64>,
    shift: u32,
}

impl Tracks {
    /// Returns the track that takes its spans.
    pub(in crate::output) fn add_record(&mut self, record: Record<'_>) -> &mut Track {
        if self.last_input.replace(record.input()) != Some(record.input()) {
            let name = record
                .file()
                .map_or_else(|| format!("string {}", record.input() + 1), str::to_owned);
            self.tracks.push(Track { files: [name.clone(), name], ..Track::default() });
        }
        let last = self.tracks.len() - 1;
        let track = &mut self.tracks[last];
        record.file().into_iter().for_each(|file| file.clone_into(&mut track.files[1]));
        let name = record.name().or(record.file().filter(|_| record.number() == 0));
        track.add_record(name.unwrap_or_default(), record.len() as u64);
        track
    }

    pub(in crate::output) fn draw(&self, heading: &str, kind: Kind) -> String {
        let share = self.tracks.len().div_ceil(MAX_TRACKS).max(1);
        let joined =
            Vec::from_iter(self.tracks.chunks(share).filter(|_| share > 1).map(Track::joined));
        let tracks = if share > 1 { &joined } else { &self.tracks };
        let len = tracks.iter().map(|track| track.record.end).max().unwrap_or(0);
        let pitch = SIZE / tracks.len().max(1) as f64;
        let bottom = pitch * tracks.len() as f64;

        let mut parts = vec![opening(), title(heading)];
        parts.extend(tracks.iter().zip(0..).map(|(track, row)| {
            format!(
                "<g transform='translate(0 {:.1})'>{}</g>",
                f64::from(row) * pitch,
                track.draw(len, pitch - LABEL - 4.0)
            )
        }));
        parts.push(format!("<path d='M0 {bottom:.1}h{SIZE}' stroke='#444'/>"));
        parts.extend(ticks(len).map(|(x, label)| {
            format!("<path d='M{x:.1} {bottom:.1}v5' stroke='#444'/><text x='{x:.1}' y='{:.1}' text-anchor='middle'>{label}</text>", bottom + 19.0)
        }));
        parts.push(format!(
            "<text x='{}' y='{:.1}' text-anchor='middle'>{}; the height is the share that lies in spans</text>",
            SIZE / 2.0,
            bottom + 45.0,
            unit(kind)
        ));
        parts.push("</g></svg>\n".to_owned());
        parts.join("\n")
    }
}

impl Track {
    fn add_record(&mut self, name: &str, len: u64) {
        self.record = self.record.end..self.record.end + len;
        if self.records.len() <= MAX_RECORDS {
            self.records.push((self.record.start, name.to_owned()));
        }
        while (self.record.end >> self.shift) as usize >= BINS {
            self.bins = self.bins.chunks(2).map(|pair| pair.iter().sum()).collect();
            self.shift += 1;
        }
        self.bins.resize((self.record.end >> self.shift) as usize + 1, 0);
    }

    /// Its positions count within the latest record.
    pub(in crate::output) fn add_span(&mut self, span: Range<u64>) {
        let (mut start, end) = (self.record.start + span.start, self.record.start + span.end);
        while start < end {
            let next = end.min((start | ((1 << self.shift) - 1)) + 1);
            self.bins[(start >> self.shift) as usize] += next - start;
            start = next;
        }
    }

    /// The positions of each bin, and its letters in spans.
    fn bins(&self) -> impl Iterator<Item = (Range<u64>, u64)> {
        (0u64..).zip(&self.bins).map(|(bin, &covered)| {
            (bin << self.shift..self.record.end.min((bin + 1) << self.shift), covered)
        })
    }

    /// One track in which each of `tracks` is a record.
    fn joined(tracks: &[Self]) -> Self {
        let mut all = Self {
            files: [tracks[0].files[0].clone(), tracks[tracks.len() - 1].files[1].clone()],
            ..Self::default()
        };
        for track in tracks {
            all.add_record(&track.name(), track.record.end);
            track.bins().for_each(|(bin, covered)| all.add_span(bin.start..bin.start + covered));
        }
        all
    }

    fn name(&self) -> String {
        let [first, last] = &self.files;
        if first == last {
            shortened(first, 90)
        } else {
            format!("{} to {}", shortened(first, 43), shortened(last, 43))
        }
    }

    /// On an axis of `len` letters.
    fn draw(&self, len: u64, height: f64) -> String {
        // The letters of each column of pixels, and those of them in spans.
        let mut columns = Vec::<(Range<f64>, u64, u64)>::new();
        for (bin, covered) in self.bins().filter(|(bin, _)| !bin.is_empty()) {
            let [left, right] = [bin.start, bin.end].map(|at| pixel(at, len));
            match columns.last_mut().filter(|column| column.0.end - column.0.start < 1.0) {
                Some(column) => {
                    *column =
                        (column.0.start..right, column.1 + bin.end - bin.start, column.2 + covered)
                }
                None => columns.push((left..right, bin.end - bin.start, covered)),
            }
        }
        // The names of records have a band of their own, above the bars.
        let has_names = (2..=MAX_RECORDS).contains(&self.records.len()) && height > 2.0 * LABEL;
        let room = if has_names { height - LABEL } else { height };
        let bars = String::from_iter(columns.iter().filter(|column| column.2 > 0).map(
            |(x, letters, covered)| {
                let (width, bar) = (
                    (x.end - x.start).max(1.0),
                    (room * *covered as f64 / *letters as f64).max(LEAST_HEIGHT),
                );
                format!("M{:.1} {:.1}h{width:.1}v-{bar:.1}h-{width:.1}z", x.start, LABEL + height)
            },
        ));
        let scale = [0, 50, 100].into_iter().filter(|_| room > 4.0 * LABEL).map(|percent| {
            let y = LABEL + height - room * f64::from(percent) / 100.0;
            format!("<path d='M0 {y:.1}h-5' stroke='#444'/><text x='-8' y='{:.1}' text-anchor='end'>{percent}%</text>", y + 4.0)
        });
        format!(
            "<text y='12'>{}</text><rect y='{LABEL}' width='{:.1}' height='{height:.1}' fill='#EEE'/><path class='spans' d='{bars}' fill='#0072B2' shape-rendering='crispEdges'/>{}{}",
            for_xml(&self.name()),
            pixel(self.record.end, len),
            self.draw_records(len, height),
            String::from_iter(scale)
        )
    }

    fn draw_records(&self, len: u64, height: f64) -> String {
        let ends = self.records.iter().skip(1).map(|record| record.0).chain([self.record.end]);
        let shown = self
            .records
            .iter()
            .zip(ends)
            .filter(|_| (2..=MAX_RECORDS).contains(&self.records.len()));
        let mut parts = String::new();
        for ((start, name), end) in shown {
            let [left, right] = [*start, end].map(|at| pixel(at, len));
            if *start > 0 && right - left >= MIN_BORDER_GAP {
                parts += &format!("<path d='M{left:.1} {LABEL}v{height:.1}' stroke='#999'/>");
            }
            if let Some(name) = fitted(name, right - left - 4.0).filter(|_| height > 2.0 * LABEL) {
                parts += &format!(
                    "<text x='{:.1}' y='{}' fill='#555' font-size='11'>{}</text>",
                    left + 3.0,
                    LABEL + 12.0,
                    for_xml(&name)
                );
            }
        }
        parts
    }
}
