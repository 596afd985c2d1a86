//! From the marks of a string to the bytes that are taken out of it.

use std::ops::Range;

use lcs_io::{Kind, Quoting};

use crate::ledger::Mark;

/// Bytes, and what takes their place.
pub(super) type Edit = (Range<usize>, &'static [u8]);

/// The edits of a value that is `written` with this `quoting`, for its `marks`.
pub(super) fn of_value(written: &[u8], quoting: Quoting, kind: Kind, marks: &[Mark]) -> Vec<Edit> {
    if quoting == Quoting::Integers {
        return of_list(written, marks);
    }
    let mut edits =
        Vec::from_iter(of_string(written, quoting, kind, marks).map(|range| (range, &b""[..])));
    // A cell that now starts with a quote must be quoted.
    if quoting == Quoting::BareCell
        && edits
            .first()
            .is_some_and(|(first, _)| first.start == 0 && written.get(first.end) == Some(&b'"'))
    {
        let is_kept = |&at: &usize| {
            !edits[edits.partition_point(|(cut, _)| cut.start <= at) - 1].0.contains(&at)
        };
        let quotes =
            Vec::from_iter((0..written.len()).filter(|&at| written[at] == b'"').filter(is_kept));
        edits.extend(quotes.into_iter().chain([0, written.len()]).map(|at| (at..at, &b"\""[..])));
        edits.sort_by_key(|(range, _)| (range.start, range.end));
    }
    edits
}

/// Marks count characters, or for bytes those of UTF-8. A character goes only if all of it is marked.
pub(super) fn of_string(
    written: &[u8],
    quoting: Quoting,
    kind: Kind,
    marks: &[Mark],
) -> impl Iterator<Item = Range<usize>> {
    let (mut at, mut counted) = (0, 0);
    // Moves on to the border at or before `target`, or at or after it.
    let mut seek = move |target: u64, rounds_up: bool| {
        while counted < target && at < written.len() {
            let plain = written[at..].iter().take((target - counted) as usize);
            let (len, count) = match plain
                .take_while(|&&byte| byte < 0x80 && byte != b'\\' && byte != b'"')
                .count()
            {
                0 => quoting.first_character(&written[at..], kind),
                plain => (plain, plain),
            };
            if counted + count as u64 > target && !rounds_up {
                break;
            }
            (at, counted) = (at + len, counted + count as u64);
        }
        at
    };
    marks.iter().map(move |mark| seek(mark.stored.start, true)..seek(mark.stored.end, false))
}

/// `written` has integers with commas between them.
fn of_list(written: &[u8], marks: &[Mark]) -> Vec<Edit> {
    let commas = Vec::from_iter((0..written.len()).filter(|&at| written[at] == b','));
    // An element goes with the comma before it, unless it is the first that is left.
    let end = |elements: u64| commas.get(elements as usize - 1).copied().unwrap_or(written.len());
    let edit = |Mark { stored, .. }: &Mark| match stored.start {
        0 => {
            0..written.len()
                - written[end(stored.end)..]
                    .strip_prefix(b",")
                    .unwrap_or_default()
                    .trim_ascii_start()
                    .len()
        }
        start => end(start)..end(stored.end),
    };
    marks.iter().map(|mark| (edit(mark), &b""[..])).collect()
}
