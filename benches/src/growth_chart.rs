//! How the work and the time of the paper's path grow, beside the bounds of its theorems.

use itertools::Itertools;

use crate::measure::Measured;
use crate::workload::{Point, Varied};

const PANEL: f64 = 230.0;
const PLOT: f64 = 160.0;
const LEFT: f64 = 45.0;
const BOTTOM: f64 = 270.0;
/// The vertical axis runs over these powers of two, with this height for each.
const POWERS: std::ops::RangeInclusive<i32> = -2..=9;
const POWER_HEIGHT: f64 = 17.0;

/// Its name, its style, and its value for a row.
type Series = (&'static str, &'static str, fn(&Measured, Point) -> f64);

const SERIES: [Series; 3] = [
    ("the theorem's bound", "stroke='#555' stroke-dasharray='5 4'", |_, point| bound(point)),
    ("counted work", "stroke='#0072B2'", |row, _| {
        (row.work.anchors + row.work.modified_strings) as f64
    }),
    ("time", "stroke='#D55E00'", |row, _| row.ours.seconds),
];

fn bound(Point { letters, alphabet, k }: Point) -> f64 {
    let (n, log_n) = (letters as f64, (letters as f64).log2());
    if k == 0 {
        n * (alphabet as f64).log2() / log_n.sqrt()
    } else {
        n * log_n.powf(k as f64 - 0.5)
    }
}

/// A panel for each stretch of rows that vary one parameter.
pub(crate) fn draw(rows: &[Measured]) -> String {
    let points = Vec::from_iter(rows.iter().filter_map(|row| Some((row, row.workload.point?))));
    let panels = Vec::from_iter(points.chunk_by(|(_, a), (_, b)| a.0 == b.0));
    let (width, height) = (PANEL * panels.len() as f64, BOTTOM + 50.0);
    let legend = SERIES.iter().zip(0..).map(|((name, style, _), index)| {
        let x = 400 + 170 * index;
        format!(
            "<path d='M{x} 20h24' stroke-width='2' {style}/><text x='{}' y='24'>{name}</text>\n",
            x + 30
        )
    });
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' font-family='sans-serif' font-size='12'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='10' y='24' font-weight='bold'>The paper's path, as multiples of each first point</text>\n{}{}</svg>\n",
        legend.collect::<String>(),
        panels
            .iter()
            .zip(0..)
            .map(|(rows, index)| panel(rows, PANEL * f64::from(index) + LEFT))
            .join("")
    )
}

fn panel(rows: &[(&Measured, (Varied, Point))], left: f64) -> String {
    let x = |index: usize| left + PLOT * index as f64 / (rows.len() - 1) as f64;
    let y = |power: f64| BOTTOM - POWER_HEIGHT * (power - f64::from(*POWERS.start()));
    let (first_row, (varied, first)) = rows[0];
    let grid = POWERS.step_by(2).map(|power| {
        let (y, label) = (y(power.into()), 2f64.powi(power));
        format!("<path d='M{left} {y}h{PLOT}' stroke='#ddd'/><text x='{}' y='{}' text-anchor='end'>{label}</text>\n", left - 6.0, y + 4.0)
    });
    let ticks = rows.iter().enumerate().map(|(index, (_, (_, point)))| {
        let label = match varied {
            Varied::Letters => format!("{}", point.letters as f64 / 1e6),
            Varied::Alphabet => point.alphabet.to_string(),
            Varied::Mismatches => point.k.to_string(),
        };
        format!(
            "<text x='{:.0}' y='{}' text-anchor='middle'>{label}</text>\n",
            x(index),
            BOTTOM + 18.0
        )
    });
    let lines = SERIES.iter().map(|(_, style, value)| {
        let corner = |(index, &(row, (_, point))): (usize, &(&Measured, (Varied, Point)))| {
            format!(
                "{:.0},{:.0}",
                x(index),
                y((value(row, point) / value(first_row, first)).log2())
            )
        };
        format!(
            "<polyline points='{}' fill='none' stroke-width='2' {style}/>\n",
            rows.iter().enumerate().map(corner).join(" ")
        )
    });
    let axis = match varied {
        Varied::Letters => format!("million letters, with k = {}", first.k),
        Varied::Alphabet => format!("size of the alphabet, with k = {}", first.k),
        Varied::Mismatches => "mismatches k".to_owned(),
    };
    let axis = format!(
        "<text x='{}' y='{}' text-anchor='middle'>{axis}</text>\n",
        left + PLOT / 2.0,
        BOTTOM + 38.0
    );
    grid.chain(ticks).chain(lines).chain([axis]).collect()
}
