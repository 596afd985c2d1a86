//! The pages of strings that are held: for a list of matches, and for pairs.

use std::io::{self, Write};

use itertools::Itertools;
use lcs_core::{Match, Occurrence, Pair, Search};
use lcs_io::Corpus;

use super::page::Column::{Name, Number};
use super::page::{MAX_ROWS, Page, Side};
use crate::output::escape::for_xml;
use crate::output::human::{describe, percent};
use crate::output::pane::{self, Mark};
use crate::output::site::{Site, string_name};
use crate::output::totals::Totals;

/// A short string is whole only if it has no more records than this.
const MAX_RECORDS: usize = 200;

/// The number of a match on the page, and its two places.
type Passage = (usize, [Occurrence; 2]);

/// There are `all` matches, of which these are the `first`. Each is shown at two places, in different strings if it has those.
pub(in crate::output) fn of_list(
    corpus: &Corpus,
    (first, all): (impl Iterator<Item = Match>, usize),
    totals: &Totals,
    out: &mut impl Write,
) -> io::Result<()> {
    let (kind, matches) = (corpus.kind(), Vec::from_iter(first.take(MAX_ROWS)));
    let mut page =
        Page::new(vec![Number("length"), Number("mismatches"), Name("place"), Name("other place")]);
    let two_places = |found: &Match| {
        let (first, others) = (found.occurrences[0], &found.occurrences[1..]);
        [first, *others.iter().find(|other| other.string != first.string).unwrap_or(&others[0])]
    };
    let passages = Vec::from_iter(matches.iter().map(two_places).enumerate());
    let (strings_of, mut shown) = (|(_, places): &Passage| places.map(|at| at.string), Vec::new());
    for strings in passages.iter().map(strings_of).unique() {
        if page.has_room() {
            let own = Vec::from_iter(
                passages.iter().copied().filter(|passage| strings_of(passage) == strings),
            );
            let heading = format!(
                "{} shared, the longest of length {}",
                counted(own.len(), "passage"),
                own[0].1[0].range().len()
            );
            page.add_section(
                &format!("s{}", shown.len()),
                &heading,
                &sides(corpus, "m", strings, &own),
            );
            shown.push(strings);
        }
    }
    let mut places = corpus.places();
    for (found, passage @ (number, both)) in matches.iter().zip(&passages) {
        let [a, b] = both.map(|at| describe(kind, &Site::of(corpus, &mut places, &at)));
        let more = Some(found.occurrences.len() - 2)
            .filter(|&more| more > 0)
            .map(|more| format!(", and {more} more"));
        let cells = [
            found.length.to_string(),
            found.mismatches.len().to_string(),
            a,
            b + &more.unwrap_or_default(),
        ];
        page.add_row(
            &cells,
            shown.contains(&strings_of(passage)).then_some(&format!("m{number}a")),
        );
    }
    let matches = if all == 1 { "match" } else { "matches" };
    page.write(&format!("{all} {matches} ({kind})"), all, totals, out)
}

/// `list` gives the matches of two strings, if they are wanted beside the longest.
pub(in crate::output) fn of_pairs(
    corpus: &Corpus,
    (title, pairs): (&str, &[Pair]),
    list: Option<&Search>,
    totals: &Totals,
    out: &mut impl Write,
) -> io::Result<()> {
    let side = |name| [Some(Name(name)), list.map(|_| Number("covered"))];
    let mut page = Page::new(
        [&side("first")[..], &side("second"), &[Some(Number("longest"))]]
            .concat()
            .into_iter()
            .flatten()
            .collect(),
    );
    let mut places = corpus.places();
    for (pair, rank) in pairs.iter().zip(1..=MAX_ROWS) {
        let (id, is_shown) = (format!("p{rank}"), page.has_room() && pair.longest.is_some());
        let shares =
            [0, 1].map(|side| pair.covered.map(|covered| percent(covered[side], pair.sizes[side])));
        let cells = [0, 1].map(|side| {
            [Some(string_name(corpus, &mut places, pair.strings[side])), shares[side].clone()]
        });
        let cells = Vec::from_iter(
            cells.into_iter().flatten().flatten().chain([pair.length().to_string()]),
        );
        page.add_row(&cells, is_shown.then_some(&id));
        if !is_shown {
            continue;
        }
        let listed = list.map(|list| {
            list.clone().top(MAX_ROWS + 1).run(&corpus.text().of_strings(&pair.strings))
        });
        let matches = listed
            .transpose()
            .map_err(io::Error::other)?
            .map_or(Vec::from_iter(pair.longest.clone()), |it| it.matches);
        let place = |found: &Match, side: usize| {
            let at = found.occurrences[side];
            Occurrence::new(pair.strings[side], at.record, at.start..at.end, at.strand)
        };
        let passages = Vec::from_iter(
            matches
                .iter()
                .take(MAX_ROWS)
                .map(|found| [0, 1].map(|side| place(found, side)))
                .enumerate(),
        );
        let heading = match &shares {
            [Some(a), Some(b)] if matches.len() > MAX_ROWS => {
                format!("{a} and {b} covered; only the {MAX_ROWS} longest passages are marked")
            }
            [Some(a), Some(b)] => {
                format!("{a} and {b} covered by {}", counted(matches.len(), "passage"))
            }
            _ => format!("the longest match, of length {}", pair.length()),
        };
        page.add_section(
            &id,
            &format!("{rank}. {heading}"),
            &sides(corpus, &format!("{id}m"), pair.strings, &passages),
        );
    }
    page.write(title, pairs.len(), totals, out)
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The ids of the marks start with `prefix`.
fn sides(corpus: &Corpus, prefix: &str, strings: [usize; 2], passages: &[Passage]) -> [Side; 2] {
    [0, 1].map(|side| {
        let (kind, string, mut places) = (corpus.kind(), strings[side], corpus.places());
        let (count, letters) =
            (corpus.records(string).len(), corpus.text().layout().string(string).len());
        let is_whole = count <= MAX_RECORDS && pane::is_short(letters, kind);
        let with_marks = passages.iter().map(|(_, places)| places[side].record);
        let shown = Vec::from_iter(
            with_marks
                .chain((0..count).filter(|_| is_whole).take(MAX_RECORDS))
                .sorted_unstable()
                .dedup(),
        );
        let mut of_record = |&record: &usize| {
            let mark = |(number, places): &Passage| {
                let ids =
                    [side, 1 - side].map(|side| format!("{prefix}{number}{}", ["a", "b"][side]));
                (places[side].record == record)
                    .then(|| Mark { range: places[side].range(), ids: Some(ids) })
            };
            let (own, marks) =
                (corpus.record(string, record), Vec::from_iter(passages.iter().filter_map(mark)));
            let text = pane::marked(kind, own, &marks, is_whole);
            let all =
                Occurrence::new(string, record, 0..own.len() as u64, lcs_core::Strand::Forward);
            match count {
                1 => text,
                _ => format!(
                    "<i>{}</i>\n{text}",
                    for_xml(&describe(kind, &Site::of(corpus, &mut places, &all)))
                ),
            }
        };
        let rest = (shown.len() < count).then(|| {
            format!("<i>[{} with no mark left out]</i>", counted(count - shown.len(), "record"))
        });
        let text = shown.iter().map(&mut of_record).chain(rest).join("\n\n");
        (string_name(corpus, &mut places, string), text)
    })
}
