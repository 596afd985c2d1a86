//! The dot plot. Matches are snapped to pixels, so its size does not grow with their number.

use std::collections::BTreeSet;

use lcs_core::{Occurrence, Strand};
use lcs_io::Kind;

use super::axis::{Axis, SIZE, ticks};
use super::canvas::{opening, title};
use crate::output::escape::for_xml;
use crate::output::findings::Findings;
use crate::output::site::sides;

/// A match shorter than this is a dot in a grid of such cells.
const CELL: i32 = 2;
const CELLS: usize = SIZE as usize / CELL as usize + 1;
/// The longest matches are lines. Beyond this many, the rest are dots.
const MAX_LINES: usize = 5000;
/// Blue and vermilion, which people with any common colour blindness can tell apart.
const COLOURS: [&str; 2] = ["#0072B2", "#D55E00"];

/// From one end of a match to the other, with y growing upwards.
type Line = [[i32; 2]; 2];

/// The matches of one strand.
struct Layer {
    lines: BTreeSet<Line>,
    dots: Vec<[bool; CELLS]>,
}

pub(crate) fn draw(findings: &Findings) -> String {
    let is_repeat = findings.layout.question.repeat;
    let all = 0..findings.corpus.text().layout().string_count();
    let axes = if is_repeat { [all.clone(), all] } else { [0..1, 1..2] };
    let mut axes = axes.map(|strings| Axis::new(&findings.corpus, strings));
    // The contigs of a draft come in any order, and on any strand.
    let draft = usize::from(axes[1].record_count() >= axes[0].record_count());
    if findings.corpus.kind() == Kind::Dna && !is_repeat && axes[draft].record_count() > 1 {
        let places = findings
            .matches()
            .map(|found| [draft, 1 - draft].map(|side| sides(&found.occurrences, false)[side][0]));
        let [first, second] = &mut axes;
        if draft == 0 { first.arrange(second, places) } else { second.arrange(first, places) }
    }
    let mut layers =
        COLOURS.map(|_| Layer { lines: BTreeSet::new(), dots: vec![[false; CELLS]; CELLS] });
    for found in findings.matches() {
        lines(sides(&found.occurrences, is_repeat), &axes)
            .for_each(|(strand, line)| layers[strand as usize].add(line));
    }

    let mut parts = vec![
        opening(),
        legend(findings),
        frame(&axes),
        format!("<g transform='translate(0 {SIZE}) scale(1 -1)' fill='none'>"),
    ];
    parts.extend(layers.iter().zip(COLOURS).map(|(layer, colour)| layer.draw(colour)));
    if let Some((_, [[x0, y0], [x1, y1]])) = findings
        .matches()
        .next()
        .and_then(|found| lines(sides(&found.occurrences, is_repeat), &axes).next())
    {
        let (x, y, width, height) = (x0 - 6, y0.min(y1) - 6, x1 - x0 + 12, (y1 - y0).abs() + 12);
        parts.push(format!("<rect id='longest' x='{x}' y='{y}' width='{width}' height='{height}' rx='6' stroke='black' stroke-width='1.5'/>"));
    }
    parts.push("</g></g></svg>\n".to_owned());
    parts.join("\n")
}

/// A line for each pair of occurrences that can be told apart.
fn lines(
    sides: [&[Occurrence]; 2],
    axes: &[Axis<'_>; 2],
) -> impl Iterator<Item = (Strand, Line)> + use<> {
    let [firsts, seconds] = [0, 1].map(|string| {
        let mut occurrences: Vec<(Occurrence, ([i32; 2], Strand))> =
            sides[string].iter().map(|at| (*at, axes[string].span(at))).collect();
        occurrences.sort_by_key(|(_, span)| *span);
        occurrences.dedup_by_key(|(_, span)| *span);
        occurrences
    });
    firsts.into_iter().flat_map(move |(a, ([x0, x1], across))| {
        seconds.clone().into_iter().filter(move |(b, _)| a < *b).map(move |(_, ([y0, y1], up))| {
            match across == up {
                true => (Strand::Forward, [[x0, y0], [x1, y1]]),
                false => (Strand::Reverse, [[x0, y1], [x1, y0]]),
            }
        })
    })
}

impl Layer {
    fn add(&mut self, line @ [[x0, y0], [x1, y1]]: Line) {
        let extent = (x1 - x0).max((y1 - y0).abs());
        if extent > CELL && self.lines.len() < MAX_LINES {
            self.lines.insert(line);
            return;
        }
        let steps = (extent / CELL).max(1);
        for step in 0..steps {
            let cell = |from: i32, to: i32| {
                ((from + (to - from) * (2 * step + 1) / (2 * steps)) / CELL) as usize
            };
            self.dots[cell(y0, y1)][cell(x0, x1)] = true;
        }
    }

    fn draw(&self, colour: &str) -> String {
        let lines: String =
            self.lines.iter().map(|[[x0, y0], [x1, y1]]| format!("M{x0} {y0}L{x1} {y1}")).collect();
        // A row of dots is one path of relative moves, with neighbours merged.
        let mut dots = String::new();
        for (row, cells) in self.dots.iter().enumerate().filter(|(_, cells)| cells.contains(&true))
        {
            dots += &format!("M0 {row}.5");
            for run in cells.chunk_by(|a, b| a == b) {
                dots +=
                    &if run[0] { format!("h{}", run.len()) } else { format!("m{} 0", run.len()) };
            }
        }
        // The more of the plot they cover, the paler dots are, so that lines stay visible.
        let covered = self.dots.iter().flatten().filter(|&&is_set| is_set).count() as f64
            / (CELLS * CELLS) as f64;
        let opacity = (1.0 - 10.0 * covered).max(0.2);
        format!(
            "<path d='{dots}' transform='scale({CELL})' stroke='{colour}' stroke-opacity='{opacity:.2}'/>\n\
             <path d='{lines}' stroke='{colour}' stroke-width='2' stroke-linecap='round'/>"
        )
    }
}

fn legend(findings: &Findings) -> String {
    let summary = match findings.matches().count() {
        0 => "No match".to_owned(),
        1 => format!("1 match of length {} (outlined)", findings.length()),
        count => {
            format!("{count} matches; the longest, of length {}, is outlined", findings.length())
        }
    };
    let keys =
        [("same strand", SIZE - 240.0), ("opposite strand", SIZE - 120.0)].into_iter().zip(COLOURS);
    let keys = keys.filter(|_| findings.corpus.kind() == Kind::Dna).map(|((label, x), colour)| {
        format!("<path d='M{x} -28h18' stroke='{colour}' stroke-width='3'/><text x='{}' y='-24'>{label}</text>", x + 24.0)
    });
    title(&summary) + &keys.collect::<String>()
}

fn frame([across, up]: &[Axis<'_>; 2]) -> String {
    let text = |x: f64, y: f64, attributes: &str, label: &str| {
        format!("<text x='{x:.1}' y='{y:.1}' {attributes}>{}</text>", for_xml(label))
    };
    let (middle, turned, grey) = (
        "text-anchor='middle'",
        "text-anchor='middle' transform='rotate(-90)'",
        " fill='#555' font-size='11'",
    );
    let mut parts = Vec::new();
    parts.extend(
        across.borders().iter().map(|x| format!("<path d='M{x:.1} 0v{SIZE}' stroke='#DDD'/>")),
    );
    parts.extend(
        up.borders().iter().map(|y| format!("<path d='M0 {:.1}h{SIZE}' stroke='#DDD'/>", SIZE - y)),
    );
    parts.push(format!("<rect width='{SIZE}' height='{SIZE}' fill='none' stroke='#444'/>"));
    for (x, label) in ticks(across.len()) {
        parts.push(format!(
            "<path d='M{x:.1} {SIZE}v5' stroke='#444'/>{}",
            text(x, SIZE + 19.0, middle, &label)
        ));
    }
    for (y, label) in ticks(up.len()).map(|(pixel, label)| (SIZE - pixel, label)) {
        parts.push(format!(
            "<path d='M0 {y:.1}h-5' stroke='#444'/>{}",
            text(-8.0, y + 4.0, "text-anchor='end'", &label)
        ));
    }
    parts.extend(across.names().map(|(x, name)| text(x, -7.0, &format!("{middle}{grey}"), &name)));
    parts.extend(
        up.names().map(|(y, name)| text(y - SIZE, SIZE + 16.0, &format!("{turned}{grey}"), &name)),
    );
    parts.push(text(SIZE / 2.0, SIZE + 45.0, middle, &across.title()));
    parts.push(text(-SIZE / 2.0, -65.0, turned, &up.title()));
    parts.join("\n")
}
