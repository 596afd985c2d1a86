//! The heat map of pairs.

use itertools::Itertools;
use lcs_core::Pair;
use lcs_io::Corpus;

use super::axis::{SIZE, fitted};
use super::canvas::{opening, title};
use crate::output::escape::for_xml;
use crate::output::site::{common_directory, string_name, unit};

/// More names would run together.
const MAX_STRINGS: usize = 45;
/// In pixels: the room for names, of which the canvas's margin has some, and the side of the square.
const NAMES: f64 = 190.0;
const LEFT: f64 = NAMES - 80.0;
const SIDE: f64 = SIZE - NAMES + 50.0;
/// A cell of this size has room for its number.
const LABELLED: f64 = 44.0;

/// A cell has the share of its row that its column covers, or else the length of their longest match.
pub(in crate::output) fn draw(corpus: &Corpus, pairs: &[Pair]) -> String {
    let all = corpus.text().layout().string_count();
    let ranked =
        pairs.iter().flat_map(|pair| pair.strings).chain((0..all).filter(|_| all <= MAX_STRINGS));
    let strings = Vec::from_iter(ranked.unique().take(MAX_STRINGS).sorted_unstable());
    let (cell, longest) =
        (SIDE / strings.len().max(1) as f64, pairs.iter().map(Pair::length).max().unwrap_or(0));
    let has_shares = pairs.first().is_some_and(|pair| pair.covered.is_some());
    // The shade of a cell from 0 to 1, and its label. Lengths differ by orders of magnitude.
    let value = |pair: &Pair, side: usize| match pair.covered {
        Some(covered) => {
            let share = covered[side] as f64 / pair.sizes[side] as f64;
            (share, format!("{:.1$}%", 100.0 * share, usize::from(share < 0.1)))
        }
        None => (
            (pair.length() as f64).ln_1p() / (longest.max(1) as f64).ln_1p(),
            pair.length().to_string(),
        ),
    };
    let heading = match has_shares {
        true => "The share of each row that its column has too".to_owned(),
        false => format!("The longest match of each pair, in {}", unit(corpus.kind())),
    };
    let choice = (strings.len() < all)
        .then(|| format!("; the {} of {all} strings in the first pairs", strings.len()));
    let mut parts = vec![
        opening(),
        title(&(heading + &choice.unwrap_or_default())),
        format!("<g transform='translate({LEFT} 0)'>"),
    ];
    let square = |[row, column]: [usize; 2], fill: &str| {
        format!(
            "<rect x='{:.1}' y='{:.1}' width='{cell:.1}' height='{cell:.1}' fill='{fill}' stroke='white'/>",
            column as f64 * cell,
            row as f64 * cell
        )
    };
    for pair in pairs {
        let [Ok(a), Ok(b)] = pair.strings.map(|string| strings.binary_search(&string)) else {
            continue;
        };
        for (side, at) in [[a, b], [b, a]].into_iter().enumerate() {
            let ((shade, label), [y, x]) =
                (value(pair, side), at.map(|it| (it as f64 + 0.5) * cell));
            parts.push(square(at, &colour(shade)));
            let ink = if shade > 0.55 { "white" } else { "black" };
            let fits = cell >= LABELLED && fitted(&label, cell - 2.0).as_ref() == Some(&label);
            parts.extend(fits.then(|| {
                format!(
                    "<text x='{x:.1}' y='{:.1}' text-anchor='middle' fill='{ink}'>{label}</text>",
                    y + 4.0
                )
            }));
        }
    }
    let mut places = corpus.places();
    let names =
        Vec::from_iter(strings.iter().map(|&string| string_name(corpus, &mut places, string)));
    let directory = names.iter().map(String::as_str).reduce(common_directory).unwrap_or_default();
    for (number, name) in names.iter().enumerate() {
        let name = name
            .strip_prefix(directory)
            .and_then(|rest| rest.strip_prefix(std::path::is_separator))
            .unwrap_or(name);
        let (name, middle) = (
            for_xml(&fitted(name, NAMES - 8.0).unwrap_or_default()),
            (number as f64 + 0.5) * cell + 4.0,
        );
        parts.push(square([number; 2], "#DDD"));
        parts.push(format!(
            "<text x='-6' y='{middle:.1}' text-anchor='end' font-size='11'>{name}</text>"
        ));
        parts.push(format!("<text x='-{}' y='{middle:.1}' text-anchor='end' font-size='11' transform='rotate(-90)'>{name}</text>", SIDE + 6.0));
    }
    parts.push(format!("<rect width='{SIDE}' height='{SIDE}' fill='none' stroke='#444'/>"));
    let ends = if has_shares {
        ["100%".to_owned(), "0%".to_owned()]
    } else {
        [longest.to_string(), "0 (log)".to_owned()]
    };
    parts.push(format!(
        "<linearGradient id='shades' x2='0' y2='1'><stop stop-color='{}'/><stop offset='1' stop-color='{}'/></linearGradient>\n\
         <g transform='translate({} 0)'><rect y='16' width='14' height='200' fill='url(#shades)'/><text y='10'>{}</text><text y='232'>{}</text></g>",
        colour(1.0), colour(0.0), SIDE + 10.0, ends[0], ends[1]
    ));
    parts.push("</g></g></svg>\n".to_owned());
    parts.join("\n")
}

/// From a pale blue, which differs from the white of no match, to a dark one.
fn colour(shade: f64) -> String {
    let [red, green, blue] = [(222.0, 8.0), (235.0, 48.0), (247.0, 107.0)]
        .map(|(pale, dark)| (pale + (dark - pale) * shade) as u8);
    format!("#{red:02X}{green:02X}{blue:02X}")
}
