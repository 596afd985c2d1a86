//! Whether the lines of a bare sequence are those of one that a program has wrapped.
//!
//! They all have one of the usual widths, but the last. Other lines may well be sequences of their own.

pub(super) struct Wrapping {
    /// The bytes of a line, if the first has a usual width.
    width: Option<usize>,
    /// The bytes of the current line so far.
    column: usize,
    /// Whether a line has ended that can only be the last.
    has_ended: bool,
}

impl Wrapping {
    pub(super) fn new(width: Option<usize>) -> Self {
        Self { width, column: 0, has_ended: false }
    }

    /// Is told that some line has ended, perhaps in the piece before.
    pub(super) fn follow_line(&mut self) {
        self.has_ended |= self.width.is_none();
    }

    /// Takes the next bytes, and says whether the lines are still even.
    pub(super) fn is_even_with(&mut self, bytes: &[u8]) -> bool {
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', bytes).chain([bytes.len()]) {
            let line = &bytes[std::mem::replace(&mut start, end + 1)..end];
            // The first line was measured without its indentation.
            self.column += if self.column == 0 { line.trim_ascii_start() } else { line }.len();
            let is_too_long = self.width.is_some_and(|width| self.column > width);
            if self.column > 0 && (self.has_ended || is_too_long) {
                return false;
            }
            if end < bytes.len() && self.column > 0 {
                self.has_ended = Some(std::mem::take(&mut self.column)) != self.width;
            }
        }
        true
    }
}
