//! The results as Markdown tables.

use lcs_runtime::Level;

use crate::measure::{Measured, Scaling};
use crate::workload::Table;

/// A heading, and how to fill the cell from a row and the one above it.
pub(crate) type Column = (&'static str, fn(&Measured, Option<&Measured>) -> String);

const WORKLOAD: Column = ("Workload", |row, _| row.workload.name.clone());
const LETTERS: Column = ("Letters", |row, _| {
    format!("{:.1$} M", row.letters as f64 / 1e6, if row.letters < 100_000 { 2 } else { 1 })
});
const ANSWER: Column = ("Answer", |row, _| row.answer.to_string());
const OURS: Column = ("lcs", |row, _| time(row.ours.seconds));
const PEER: Column = ("Peer", |row, _| row.peer.map(|cost| time(cost.seconds)).unwrap_or_default());
const SETTING: Column = ("Its setting", |row, _| row.setting.unwrap_or_default().to_owned());
const INDEXED: Column = ("With its index", |row, _| {
    row.peer.zip(row.indexing).map(|(cost, index)| time(cost.seconds + index)).unwrap_or_default()
});
const PEER_NAME: Column = ("Against", |row, _| row.workload.peer.name().to_owned());
const RATIO: Column =
    ("Ratio", |row, _| row.ratio.map(|ratio| format!("**{}**", figure(ratio))).unwrap_or_default());
const MEMORY: Column = ("lcs MB", |row, _| megabytes(row.ours.peak_bytes));
const PEER_MEMORY: Column =
    ("Peer MB", |row, _| row.peer.map(|cost| megabytes(cost.peak_bytes)).unwrap_or_default());
const TIME_PER_LETTER: Column =
    ("ns per letter", |row, _| figure(row.ours.seconds * 1e9 / row.letters as f64));
const MEMORY_PER_LETTER: Column =
    ("Bytes per letter", |row, _| figure(row.ours.peak_bytes as f64 / row.letters as f64));
const PAPER: Column =
    ("`paper`", |row, _| row.paper.map(|cost| time(cost.seconds)).unwrap_or_default());
const PAPER_MEMORY: Column =
    ("`paper` MB", |row, _| row.paper.map(|cost| megabytes(cost.peak_bytes)).unwrap_or_default());
const FLOOR: Column = ("`wc -l`", |row, _| row.floor.map(time).unwrap_or_default());
const READING: Column = ("Reading / `wc -l`", |row, _| {
    row.reading.map(|ratio| format!("{ratio:.2}")).unwrap_or_default()
});
const SPEED_UP: Column =
    ("2 threads / 1", |row, _| row.speed_up.map(|gain| format!("{gain:.2}")).unwrap_or_default());
const ANCHORS: Column =
    ("Anchors per letter", |row, _| figure(row.work.anchors as f64 / row.letters as f64));
const MODIFIED: Column =
    ("Modified strings per anchor", |row, _| match row.work.modified_strings {
        0 => String::new(),
        count => figure(count as f64 / row.work.anchors as f64),
    });
const GROWTH: Column = ("Growth", |row, above| {
    let smaller = above
        .filter(|above| above.workload.name == row.workload.name && above.letters < row.letters);
    smaller.map(|smaller| figure(row.ours.seconds / smaller.ours.seconds)).unwrap_or_default()
});

/// The columns of the manual's small tables, whatever the question.
pub(crate) const SUMMARY: &[Column] =
    &[WORKLOAD, LETTERS, OURS, MEMORY, PEER_NAME, PEER, PEER_MEMORY, RATIO];
/// Those of a comparison with the release.
pub(crate) const BESIDE_RELEASE: &[Column] = &[
    WORKLOAD,
    LETTERS,
    OURS,
    MEMORY,
    ("Release / lcs", |row, _| row.gain.map(|gain| format!("{gain:.2}")).unwrap_or_default()),
];

const KERNELS: [Column; 2] = [
    ("AVX2", |row, _| time_with(row, Level::Avx2)),
    ("Portable", |row, _| time_with(row, Level::Portable)),
];

const SCALING: [Column; 4] = [
    ("Serial", |row, _| of_scaling(row, |it| format!("{:.0}%", 100.0 * it.serial))),
    ("Work of 64 threads / 2", |row, _| of_scaling(row, |it| format!("{:.2}", it.overhead))),
    ("Estimated gain on 16 cores", |row, _| of_scaling(row, |it| figure(it.gain(16.0)))),
    ("On 64", |row, _| of_scaling(row, |it| figure(it.gain(64.0)))),
];

fn of_scaling(row: &Measured, show: fn(Scaling) -> String) -> String {
    row.scaling.map(show).unwrap_or_default()
}

fn time_with(row: &Measured, level: Level) -> String {
    row.kernels.iter().find(|cost| cost.0 == level).map(|cost| time(cost.1)).unwrap_or_default()
}

impl Table {
    pub(crate) fn columns(self) -> &'static [Column] {
        match self {
            Self::Exact => &[
                WORKLOAD,
                LETTERS,
                ANSWER,
                OURS,
                PEER,
                SETTING,
                RATIO,
                FLOOR,
                READING,
                SPEED_UP,
                MEMORY,
                PEER_MEMORY,
                PAPER,
                PAPER_MEMORY,
            ],
            Self::ShortAnswers => &[WORKLOAD, ANSWER, OURS, PEER_NAME, PEER, RATIO, MEMORY],
            Self::Compressed => &[WORKLOAD, LETTERS, ANSWER, OURS, PEER, SETTING, RATIO, MEMORY],
            Self::Processors => &[WORKLOAD, LETTERS, KERNELS[0], KERNELS[1]],
            Self::Hard => &[
                WORKLOAD,
                LETTERS,
                ANSWER,
                OURS,
                PEER,
                SETTING,
                RATIO,
                GROWTH,
                MEMORY,
                PEER_MEMORY,
            ],
            Self::Mismatches | Self::Questions => {
                &[WORKLOAD, LETTERS, ANSWER, OURS, PEER_NAME, PEER, SETTING, RATIO, MEMORY]
            }
            Self::Queries => &[
                WORKLOAD,
                LETTERS,
                OURS,
                PEER_NAME,
                PEER,
                SETTING,
                INDEXED,
                RATIO,
                MEMORY,
                PEER_MEMORY,
            ],
            Self::Alike => &[WORKLOAD, LETTERS, OURS, PEER_NAME, PEER, SETTING, RATIO, MEMORY],
            Self::Places | Self::Cleaning | Self::Pairs => {
                &[WORKLOAD, LETTERS, OURS, PEER_NAME, PEER, RATIO, MEMORY, PEER_MEMORY]
            }
            Self::LongRuns => &[WORKLOAD, LETTERS, OURS, PEER_NAME, PEER, RATIO, GROWTH, MEMORY],
            Self::Cores => &[WORKLOAD, OURS, SCALING[0], SCALING[1], SCALING[2], SCALING[3]],
            Self::Cliffs => {
                &[WORKLOAD, LETTERS, ANSWER, OURS, PEER_NAME, PEER, SETTING, RATIO, GROWTH, MEMORY]
            }
            Self::Repeats | Self::Paper => &[
                WORKLOAD,
                LETTERS,
                ANSWER,
                OURS,
                PEER_NAME,
                PEER,
                SETTING,
                RATIO,
                MEMORY,
                PEER_MEMORY,
            ],
            Self::HardSpans => {
                &[WORKLOAD, LETTERS, ANSWER, OURS, PEER, RATIO, GROWTH, MEMORY, PEER_MEMORY]
            }
            Self::Growth => &[WORKLOAD, ANSWER, ANCHORS, MODIFIED, OURS, TIME_PER_LETTER, MEMORY],
            Self::HardMismatches | Self::ManyMismatches => {
                &[WORKLOAD, LETTERS, ANSWER, OURS, GROWTH, MEMORY]
            }
            Self::Large => {
                &[WORKLOAD, LETTERS, ANSWER, OURS, TIME_PER_LETTER, MEMORY, MEMORY_PER_LETTER]
            }
        }
    }
}

pub(crate) fn header(columns: &[Column]) -> String {
    let rules = (0..columns.len()).map(|index| if index == 0 { "---" } else { "--:" }.to_owned());
    line(columns.iter().map(|column| column.0.to_owned())) + &line(rules)
}

pub(crate) fn row(columns: &[Column], row: &Measured, above: Option<&Measured>) -> String {
    line(columns.iter().map(|column| column.1(row, above)))
}

fn line(cells: impl Iterator<Item = String>) -> String {
    format!("| {} |\n", cells.collect::<Vec<_>>().join(" | "))
}

/// Two significant digits, or all those before the point.
pub(crate) fn figure(value: f64) -> String {
    format!("{value:.0$}", if value < 1.0 { 2 } else { usize::from(value < 10.0) })
}

pub(crate) fn time(seconds: f64) -> String {
    if seconds < 1.0 {
        format!("{} ms", figure(seconds * 1e3))
    } else {
        format!("{} s", figure(seconds))
    }
}

fn megabytes(bytes: u64) -> String {
    format!("{:.0}", bytes as f64 / 1e6)
}
