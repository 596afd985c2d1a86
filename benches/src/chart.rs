//! The bar chart of the headline ratios.

use crate::measure::Measured;
use crate::tables::figure;

const LABELS: f64 = 230.0;
const BARS: f64 = 400.0;
const ROW: f64 = 26.0;
const TOP: f64 = 40.0;

pub(crate) fn draw(rows: &[Measured]) -> String {
    let ratios =
        Vec::from_iter(rows.iter().filter_map(|row| Some((&row.workload.name, row.ratio?))));
    let largest = ratios.iter().map(|bar| bar.1).fold(1.0, f64::max);
    let (width, height) = (LABELS + BARS + 60.0, TOP + ROW * ratios.len() as f64 + 10.0);
    let bars = ratios.iter().zip(0..).map(|(&(name, ratio), index)| {
        let (y, length) = (TOP + ROW * f64::from(index), BARS * ratio / largest);
        let (baseline, label_end, value_start) = (y + 14.0, LABELS - 8.0, LABELS + length + 6.0);
        format!(
            "<text x='{label_end}' y='{baseline}' text-anchor='end'>{name}</text>\
             <rect x='{LABELS}' y='{y}' width='{length:.0}' height='18' fill='#0072B2'/>\
             <text x='{value_start:.0}' y='{baseline}'>{}</text>\n",
            figure(ratio)
        )
    });
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='{LABELS}' y='24' font-weight='bold'>Times faster than a suffix array, two threads each</text>\n{}</svg>\n",
        bars.collect::<String>()
    )
}
