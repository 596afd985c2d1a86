//! Which copies are asked for, and what they have got.

use std::path::{Path, PathBuf};

/// The directories that copies of the inputs go to. The fields are the command's flags.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Copies {
    /// It gets all but the marked letters.
    pub cut: Option<PathBuf>,
    /// It gets the records with no marked letter.
    pub drop: Option<PathBuf>,
    /// It gets the others.
    pub keep: Option<PathBuf>,
    /// Records with less than this share of marked letters count as having none, for those two.
    pub share: Option<f64>,
    /// Whether two files have mates, which stay or go together.
    pub paired: bool,
}

/// What a copy has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// See [`Copies::cut`].
    Cut,
    /// See [`Copies::drop`].
    Drop,
    /// See [`Copies::keep`].
    Keep,
}

impl Selection {
    /// That of its flag.
    pub fn name(self) -> &'static str {
        ["cut", "drop", "keep"][self as usize]
    }
}

impl Copies {
    /// Those that are asked for.
    pub fn directories(&self) -> impl Iterator<Item = (Selection, &Path)> {
        let all = [
            (Selection::Cut, &self.cut),
            (Selection::Drop, &self.drop),
            (Selection::Keep, &self.keep),
        ];
        all.into_iter().filter_map(|(selection, path)| Some((selection, path.as_deref()?)))
    }

    /// Whether any is.
    pub fn is_any(&self) -> bool {
        self.directories().next().is_some()
    }
}

/// How much a file has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    /// Its records. A document is one.
    pub records: u64,
    /// Their letters.
    pub letters: u64,
}

impl std::ops::Add for Size {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { records: self.records + other.records, letters: self.letters + other.letters }
    }
}

/// What has become of one file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Written {
    /// Its name, as the report has it.
    pub file: String,
    /// What it has.
    pub before: Size,
    /// What each copy has, in the order of [`Copies::directories`].
    pub after: Vec<Size>,
}
