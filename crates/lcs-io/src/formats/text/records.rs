//! The records of text: whole inputs, their lines, or their documents.

use std::ops::Range;

use lcs_runtime::memory;
use packed_text::{Layout, Letters};

use crate::byte_map::ByteMap;
use crate::error::Error;
use crate::lines;
use crate::source::{Ending, Source};

/// Letters whose ASCII codes are themselves, and how they are divided.
pub(super) struct Division<'a> {
    pub(super) letters: &'a Letters,
    pub(super) by_lines: bool,
    /// Whether a CR can be among the letters.
    pub(super) has_returns: bool,
}

impl Division<'_> {
    /// A string for each source. `claim` is asked for room for a number of records.
    pub(super) fn layout(
        &self,
        sources: &[Source<'_>],
        maps: &[ByteMap],
        claim: impl FnOnce(usize) -> Result<(), Error>,
    ) -> Result<Layout, Error> {
        let most_of = |(source, map): (&Source<'_>, &ByteMap)| match source.documents() {
            Some(documents) => 1 + documents.lens.len(),
            None if self.by_lines => 1 + self.count_line_ends(map.letters()),
            None => 1,
        };
        let most = sources.iter().zip(maps).map(most_of).sum();
        claim(most)?;

        let (mut records, mut string_ends) = (memory::large_vec(most), Vec::new());
        for (source, map) in sources.iter().zip(maps) {
            let (before, Range { mut start, end }) = (records.len(), map.letters());
            if let Some(documents) = source.documents() {
                records.extend(documents.lens.iter().map(|len| {
                    start += len;
                    start - len..start
                }));
            } else if self.by_lines {
                self.for_each_line_end(start..end, |end| {
                    records.extend((start < end).then_some(start..end));
                    start = end + 1;
                });
                records.extend((start < end).then_some(start..end));
            } else if source.ending() == Ending::OfFile {
                records.push(
                    start..end - (start..end).rev().take_while(|&at| self.is_line_end(at)).count(),
                );
            } else {
                records.push(start..end);
            }
            // Even a file with nothing in it has a record.
            if records.len() == before && source.ending() == Ending::OfFile {
                records.push(map.letters.start..map.letters.start);
            }
            string_ends.push(records.len());
        }
        Ok(Layout::new(records, &string_ends, Vec::new()))
    }

    fn is_line_end(&self, position: usize) -> bool {
        matches!(self.letters.get(position), 0x0A | 0x0D)
    }

    fn count_line_ends(&self, range: Range<usize>) -> usize {
        if self.letters.width() != 8 {
            return range.filter(|&at| self.is_line_end(at)).count();
        }
        let count = |end| lines::count(end, &self.letters.as_bytes()[range.clone()]);
        count(b'\n') + if self.has_returns { count(b'\r') } else { 0 }
    }

    fn for_each_line_end(&self, range: Range<usize>, mut each: impl FnMut(usize)) {
        if self.letters.width() == 8 {
            let bytes = &self.letters.as_bytes()[range.clone()];
            lines::for_each_end(bytes, |at| each(range.start + at));
        } else {
            range.filter(|&at| self.is_line_end(at)).for_each(each);
        }
    }
}
