//! The options of the human format.

/// How the human format looks.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Style {
    /// Whether it has colours, as ANSI codes. By default it has none.
    pub colour: bool,
    /// The columns at which a passage of text is wrapped; 80 by default.
    pub width: usize,
}

impl Default for Style {
    fn default() -> Self {
        Self { colour: false, width: 80 }
    }
}
