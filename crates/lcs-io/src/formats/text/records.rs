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
    let feeds =
        |span: &Range<usize>| line_feeds(letters, if by_lines { span.clone() } else { 0..0 });
    let most = spans.iter().map(|span| 1 + feeds(span).count()).sum();
    claim(most)?;

    let (mut records, mut string_ends) = (Vec::with_capacity(most), Vec::new());
    for span in spans {
        let mut start = span.start;
        for end in feeds(&span) {
            records.extend((start < end).then_some(start..end));
            start = end + 1;
        }
        records.push(start..span.end);
        string_ends.push(records.len());
    }
    Ok((records, string_ends))
}

/// The positions of the line feeds in `range` of letters whose ASCII codes are themselves.
fn line_feeds(letters: &Letters, range: Range<usize>) -> Box<dyn Iterator<Item = usize> + '_> {
    if letters.width() == 8 {
        Box::new(
            memchr::memchr_iter(b'\n', &letters.as_bytes()[range.clone()])
                .map(move |at| range.start + at),
        )
    } else {
        Box::new(range.filter(|&at| letters.get(at) == u32::from(b'\n')))
    }
}
