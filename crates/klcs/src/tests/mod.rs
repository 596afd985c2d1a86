//! Every method against a plain scan of the diagonals.

mod methods;
mod runs;
mod ties;

use lcs_runtime::Isa;
use packed_text::{Alphabet, Layout, Letters, PackedText};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::{Outcome, Search};

/// Two related strings with records, holes and letters between records, under any instruction set.
pub(crate) fn texts(max_len: usize) -> impl Strategy<Value = PackedText> {
    let widths = select(&[1u32, 2, 2, 2, 3, 5, 8, 17][..]);
    (testkit::marked_strings(2, max_len), widths, 0..2usize, any::<Index>()).prop_map(
        |(strings, width, gap, isa)| {
            let (mut codes, mut records, mut string_ends, mut holes) =
                (Vec::new(), Vec::new(), Vec::new(), Vec::new());
            for string in strings {
                for record in string {
                    let start = codes.len();
                    holes.extend(
                        (start..)
                            .zip(&record)
                            .filter(|(_, letter)| letter.is_none())
                            .map(|(at, _)| at..at + 1),
                    );
                    codes.extend(record.iter().map(|letter| letter.unwrap_or(0)));
                    records.push(start..codes.len());
                    codes.resize(codes.len() + gap, 0);
                }
                string_ends.push(records.len());
            }
            let width = codes.iter().map(|code| 8 - code.leading_zeros()).fold(width, u32::max);
            let letters = Letters::from_codes(width, codes)
                .with_isa(*isa.get(&Vec::from_iter(Isa::available())));
            PackedText::new(
                Alphabet::identity(width),
                letters,
                Layout::new(records, &string_ends, holes),
            )
        },
    )
}

fn paper(k: usize) -> Search {
    Search::new(k).strategy(crate::Strategy::Paper)
}

/// The letters of a text, with `None` for a hole.
fn spelled(text: &PackedText) -> Vec<Option<u32>> {
    let letter = |at| text.layout().holes_in(at..at + 1).is_empty().then(|| text.letters().get(at));
    (0..text.len()).map(letter).collect()
}

fn differ(a: Option<u32>, b: Option<u32>) -> bool {
    a.is_none() || a != b
}

/// The common prefix with up to `k` mismatches.
fn common_prefix(a: &[Option<u32>], b: &[Option<u32>], k: usize) -> usize {
    let mut mismatches = a.iter().zip(b).enumerate().filter(|(_, (a, b))| differ(**a, **b));
    mismatches.nth(k).map_or(a.len().min(b.len()), |(offset, _)| offset)
}

pub(crate) fn plain_length(text: &PackedText, k: usize) -> usize {
    let (letters, layout) = (&spelled(text), text.layout());
    let suffixes = |string| {
        let records = layout.records()[layout.records_of(string)].iter();
        records.flat_map(move |record| record.clone().map(move |start| &letters[start..record.end]))
    };
    suffixes(0).flat_map(|a| suffixes(1).map(move |b| common_prefix(a, b, k))).max().unwrap_or(0)
}

/// Runs the search, and checks its length and, letter by letter, its witness.
#[track_caller]
fn checked(search: &Search, text: &PackedText, k: usize) -> Outcome {
    let outcome = search.run(text).unwrap();
    assert_eq!(
        outcome.alignment.as_ref().map_or(0, |found| found.len),
        plain_length(text, k),
        "{outcome:?}"
    );
    if let Some(found) = &outcome.alignment {
        let (letters, layout) = (spelled(text), text.layout());
        for (string, start) in found.starts.into_iter().enumerate() {
            assert_eq!(layout.string_at(start), string);
            assert!(start + found.len <= layout.records()[layout.record_at(start)].end);
        }
        let [a, b] = found.starts;
        let mismatches = Vec::from_iter(
            (0..found.len).filter(|offset| differ(letters[a + offset], letters[b + offset])),
        );
        assert!(found.mismatches == mismatches && mismatches.len() <= k, "{found:?}");
        let fewer = mismatches.len().checked_sub(1);
        assert!(fewer.is_none_or(|fewer| plain_length(text, fewer) < found.len), "{found:?}");
    }
    outcome
}
