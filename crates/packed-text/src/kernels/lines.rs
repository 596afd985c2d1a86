//! Joining the lines of a sequence, which nearly always have one length.
//!
//! That length says where each line ends, so no byte has to be searched for. Whoever takes the joined
//! letters checks them all anyway, and so notices a line that has ended early.

/// The longest line that is joined. Longer ones are taken as they lie.
pub(crate) const MAX_LINE: usize = 256;
/// A line is copied in whole vectors.
const VECTOR: usize = 32;

/// The lines that some input starts with.
#[derive(Clone, Copy)]
pub(crate) struct Lines {
    /// The letters before the first line end, and those of each line after it.
    head: usize,
    len: usize,
    /// The bytes of a line end.
    gap: usize,
}

impl Lines {
    /// Copies the letters of as many even lines as surely fit to `out`, and returns how many letters.
    /// `None` unless `input` has two line ends near its start.
    #[inline(always)]
    pub(crate) fn join(input: &[u8], out: &mut [u8]) -> Option<(Self, usize)> {
        let line_end = |bytes: &[u8]| memchr::memchr(b'\n', &bytes[..bytes.len().min(MAX_LINE)]);
        let first = line_end(input)?;
        let stride = 1 + line_end(&input[first + 1..])?;
        let gap = 1 + usize::from(input[first + stride - 1] == b'\r');
        let lines = Self { head: (first + 1).checked_sub(gap)?, len: stride - gap, gap };
        out[..lines.head].copy_from_slice(&input[..lines.head]);
        let (input, out) = (&input[lines.head..], &mut out[lines.head..]);
        let joined = match lines.len.div_ceil(VECTOR) {
            0 => return None,
            1 | 2 => lines.copy::<{ 2 * VECTOR }>(input, out),
            3 => lines.copy::<{ 3 * VECTOR }>(input, out),
            4 => lines.copy::<{ 4 * VECTOR }>(input, out),
            _ => lines.copy::<MAX_LINE>(input, out),
        };
        Some((lines, lines.head + joined))
    }

    /// `input` starts with a line end.
    #[inline(always)]
    fn copy<const ROOM: usize>(self, input: &[u8], out: &mut [u8]) -> usize {
        let (mut read, mut written) = (0, 0);
        let first = if self.gap == 2 { b'\r' } else { b'\n' };
        while let Some(line) = input.get(read..read + self.gap + ROOM)
            && let Some(to) = out.get_mut(written..written + ROOM)
            && (line[0] == first) & (line[self.gap - 1] == b'\n')
        {
            to.copy_from_slice(&line[self.gap..]);
            (read, written) = (read + self.gap + self.len, written + self.len);
        }
        written
    }

    /// The bytes of the input up to the end of its first `letters`.
    pub(crate) fn bytes_of(self, letters: usize) -> usize {
        letters + self.gap * letters.saturating_sub(self.head).div_ceil(self.len)
    }
}
