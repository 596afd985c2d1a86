//! Lines, which LF, CRLF or CR may end, also mixed in one file.

/// Counts the line ends of bytes that come in blocks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LineCounter {
    ends: usize,
    follows_return: bool,
}

impl LineCounter {
    pub(crate) fn add(&mut self, block: &[u8]) -> Self {
        let Some(&last) = block.last() else { return *self };
        let lone_returns =
            memchr::memchr_iter(b'\r', block).filter(|&at| block.get(at + 1) != Some(&b'\n'));
        // A CR at the end of the block before has been counted, and its LF must not be.
        let is_counted = self.follows_return && block[0] == b'\n';
        self.ends += memchr::memchr_iter(b'\n', block).count() + lone_returns.count()
            - usize::from(is_counted);
        self.follows_return = last == b'\r';
        *self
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
