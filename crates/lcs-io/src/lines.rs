//! Lines, which LF, CRLF or CR may end, also mixed in one file.

use crate::bit_mask;

/// Counts the line ends of bytes that come in blocks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LineCounter {
    ends: usize,
    follows_return: bool,
}

impl LineCounter {
    pub(crate) fn add(&mut self, block: &[u8]) {
        let Some(&last) = block.last() else { return };
        let lone_returns =
            memchr::memchr_iter(b'\r', block).filter(|&at| block.get(at + 1) != Some(&b'\n'));
        // A CR at the end of the block before has been counted, and its LF must not be.
        let is_counted = self.follows_return && block[0] == b'\n';
        self.ends += count(b'\n', block) + lone_returns.count() - usize::from(is_counted);
        self.follows_return = last == b'\r';
    }

    /// The line of the next byte, from 1.
    pub(crate) fn line(self) -> usize {
        self.ends + 1
    }
}

#[inline]
pub(crate) fn is_line_end(byte: u8) -> bool {
    (byte == b'\n') | (byte == b'\r')
}

/// How often `end` stands in `bytes`. `memchr`'s count is slower, even on bytes in the cache.
pub(crate) fn count(end: u8, bytes: &[u8]) -> usize {
    const LANES: usize = 128;
    let (rows, rest) = bytes.as_chunks::<LANES>();
    let mut total = rest.iter().filter(|&&byte| byte == end).count();
    // Each lane counts in one byte.
    for rows in rows.chunks(u8::MAX.into()) {
        total += lcs_runtime::Isa::best().vectorize(
            #[inline(always)]
            move || {
                let mut counts = [0u8; LANES];
                for row in rows {
                    counts
                        .iter_mut()
                        .zip(row)
                        .for_each(|(count, &byte)| *count += u8::from(byte == end));
                }
                usize::from(counts.into_iter().map(u16::from).sum::<u16>())
            },
        );
    }
    total
}

/// The characters that start in `utf8`. Counting in bytes lets a vector take many at once.
pub(crate) fn count_characters(utf8: &[u8]) -> usize {
    let count = |part: &[u8]| part.iter().map(|byte| u8::from(byte & 0xC0 != 0x80)).sum::<u8>();
    utf8.chunks(128).map(|part| usize::from(count(part))).sum()
}

/// Calls `each` with the offset of every LF and CR. Lines are mostly too short to start a search for each.
#[inline]
pub(crate) fn for_each_end(bytes: &[u8], mut each: impl FnMut(usize)) {
    let (blocks, rest) = bytes.as_chunks();
    for (block, first) in blocks.iter().zip((0..).step_by(64)) {
        packed_text::ones(bit_mask::of(block, is_line_end)).for_each(|at| each(first + at));
    }
    (bytes.len() - rest.len()..bytes.len()).filter(|&at| is_line_end(bytes[at])).for_each(each);
}

/// `bytes` up to the first line end, and whether there is one.
pub(crate) fn rest_of_line(bytes: &[u8]) -> (&[u8], bool) {
    memchr::memchr2(b'\n', b'\r', bytes).map_or((bytes, false), |end| (&bytes[..end], true))
}

/// The lines that are not blank, without their indentation.
pub(crate) fn filled_lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let (ends, mut start) = (memchr::memchr2_iter(b'\n', b'\r', bytes).chain([bytes.len()]), 0);
    ends.map(move |end| &bytes[std::mem::replace(&mut start, end + 1)..end])
        .map(<[u8]>::trim_ascii_start)
        .filter(|line| !line.is_empty())
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_lane_of_a_count_overflows() {
        let mixed = testkit::random_string(1, b"\n\n\r", 70_000);
        for bytes in [&mixed[..], &[b'\n'; 70_000]] {
            for len in [0, 1, 127, 128, 129, 255 * 128 - 1, 255 * 128, 256 * 128, 70_000] {
                let expected = bytes[..len].iter().filter(|&&byte| byte == b'\n').count();
                assert_eq!(super::count(b'\n', &bytes[..len]), expected);
            }
        }
    }
}
