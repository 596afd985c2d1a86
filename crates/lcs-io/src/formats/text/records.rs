//! The records of text: whole inputs, or their lines.

use std::ops::Range;

use packed_text::Letters;

use crate::byte_map::ByteMap;
use crate::error::Error;

/// The records of all inputs, and how many there are up to the end of each. `claim` is asked for
/// room for a number of them.
pub(super) fn records_of(
    letters: &Letters,
    maps: &[ByteMap],
    by_lines: bool,
    claim: impl FnOnce(usize) -> Result<(), Error>,
) -> Result<(Vec<Range<usize>>, Vec<usize>), Error> {
    let trimmed = |map: &ByteMap| {
        let span = map.letters();
        span.start
            ..span.end - span.rev().take_while(|&at| letters.get(at) == u32::from(b'\n')).count()
    };
    let spans = Vec::from_iter(maps.iter().map(trimmed));
    let breakable = |span: &Range<usize>| if by_lines { span.clone() } else { 0..0 };
    let most = spans.iter().map(|span| 1 + count_line_feeds(letters, breakable(span))).sum();
    claim(most)?;

    let (mut records, mut string_ends) = (Vec::with_capacity(most), Vec::new());
    for span in spans {
        let mut start = span.start;
        for_each_line_feed(letters, breakable(&span), |end| {
            records.extend((start < end).then_some(start..end));
            start = end + 1;
        });
        records.push(start..span.end);
        string_ends.push(records.len());
    }
    Ok((records, string_ends))
}

/// In `range` of letters whose ASCII codes are themselves.
fn count_line_feeds(letters: &Letters, range: Range<usize>) -> usize {
    if letters.width() == 8 {
        memchr::memchr_iter(b'\n', &letters.as_bytes()[range]).count()
    } else {
        range.filter(|&at| letters.get(at) == u32::from(b'\n')).count()
    }
}

fn for_each_line_feed(letters: &Letters, range: Range<usize>, mut each: impl FnMut(usize)) {
    if letters.width() == 8 {
        memchr::memchr_iter(b'\n', &letters.as_bytes()[range.clone()])
            .for_each(|at| each(range.start + at));
    } else {
        range.filter(|&at| letters.get(at) == u32::from(b'\n')).for_each(each);
    }
}
