//! The two ways to read from a position.

/// Which way a fragment is read from a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The letters at `position`, `position + 1` and so on.
    Forward,
    /// The letters at `position - 1`, `position - 2` and so on.
    Backward,
}

impl Direction {
    /// The position `distance` letters further.
    #[inline]
    pub fn advance(self, position: usize, distance: usize) -> usize {
        match self {
            Self::Forward => position + distance,
            Self::Backward => position - distance,
        }
    }
}
