#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

/// The guide's examples are tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Guide;

mod answer;
mod auto;
mod error;
mod lists;
mod locate;
mod longest;
mod members;
mod mismatches;
mod paper;
mod problem;
mod report;
mod round;
mod search;
mod small;
mod strands;
mod suffix_array;
#[cfg(test)]
mod tests;
mod tuning;

pub use answer::{Answer, Match, Occurrence, Strand};
pub use error::Error;
pub use packed_text::progress::Progress;
pub use packed_text::{self, PackedText};
pub use round::Round;
pub use search::{Search, Strategy};

/// A longest substring of both `a` and `b`; `None` if they have no byte in common.
///
/// Of several equally long ones it is the earliest in `a`, shown at its earliest place in each.
///
/// ```
/// let found = lcs_core::longest_common_substring(b"xabcdy", b"zzabcd").unwrap();
/// assert_eq!(found.occurrences[0].range(), 1..5);
/// assert_eq!(found.occurrences[1].range(), 2..6);
/// ```
pub fn longest_common_substring(a: &[u8], b: &[u8]) -> Option<Match> {
    if let Some(found) = small::search(a, b) {
        return found.into_match();
    }
    let answer = Search::new()
        .run(&PackedText::from_bytes(&[a, b]))
        .expect("the defaults accept any two strings");
    answer.matches.into_iter().next()
}
