//! What all plots are drawn on.

use super::axis::SIZE;

/// The margins around the square, in pixels.
const LEFT: f64 = 90.0;
const TOP: f64 = 70.0;

/// How every plot starts, to the byte. That is also how one is recognised, so it must not change.
pub(super) fn opening() -> String {
    let (width, height) = (LEFT + SIZE + 40.0, TOP + SIZE + 60.0);
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' font-family='sans-serif' font-size='12'>\n\
         <rect width='{width}' height='{height}' fill='white'/><g transform='translate({LEFT} {TOP})'>"
    )
}

/// The heading above the square.
pub(super) fn title(text: &str) -> String {
    format!("<text y='-40' font-size='14' font-weight='bold'>{text}</text>")
}

/// Whether a file that has this `start` is one of our plots.
pub(crate) fn is_plot(start: &[u8]) -> bool {
    start.starts_with(opening().as_bytes())
}
