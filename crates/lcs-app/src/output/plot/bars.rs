//! The histogram of the queries' longest matches.

use super::axis::SIZE;
use super::canvas::{opening, title};
use crate::output::histogram::Histogram;

/// In pixels: the most room that a bar gets, and the room for the count after the longest.
const MAX_PITCH: f64 = 60.0;
const COUNT_WIDTH: f64 = 70.0;

pub(in crate::output) fn draw(lengths: &Histogram) -> String {
    let (bins, all, matched) =
        (lengths.bins(), lengths.count(0..=u64::MAX), lengths.count(1..=u64::MAX));
    let most = bins.iter().map(|bin| bin.count).max().unwrap_or(1) as f64;
    let pitch = MAX_PITCH.min(SIZE / bins.len() as f64);
    let measure = lengths.measure();
    let subject = if lengths.is_of_places { measure } else { "longest match" };
    let mut parts = vec![
        opening(),
        title(&format!("Records by their {subject}: {matched} of {all} have one")),
        format!(
            "<g fill='#555'><text x='-8' y='-8' text-anchor='end'>{measure}</text><text y='-8'>records</text></g>"
        ),
    ];
    for (bin, row) in bins.iter().zip(0..) {
        let (top, height, count) = (f64::from(row) * pitch, 0.8 * pitch, bin.count);
        // A single record among millions is what people look for, so it gets a pixel.
        let width = (count as f64 / most * (SIZE - COUNT_WIDTH)).ceil();
        let baseline = top + height / 2.0 + 4.0;
        parts.push(format!(
            "<rect y='{top:.1}' width='{width}' height='{height:.1}' fill='#0072B2'/>\
             <text x='-8' y='{baseline:.1}' text-anchor='end'>{}</text><text x='{}' y='{baseline:.1}'>{count}</text>",
            bin.label(),
            width + 6.0
        ));
    }
    parts.push("</g></svg>\n".to_owned());
    parts.join("\n")
}
