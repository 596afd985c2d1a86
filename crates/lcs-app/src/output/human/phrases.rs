//! What several kinds of answers say alike.

use super::line::Role;
use super::style::Style;

pub(in crate::output) fn heading(style: Style) -> anstyle::Style {
    Role::Heading.style(style.colour)
}

/// It is rounded down, so that only all is 100%.
pub(in crate::output) fn percent(part: u64, whole: u64) -> String {
    let permille = 1000 * part / whole.max(1);
    format!("{}.{}%", permille / 10, permille % 10)
}

pub(crate) fn masked_line(letters: u64) -> String {
    format!("{letters} {} masked", if letters == 1 { "letter was" } else { "letters were" })
}
