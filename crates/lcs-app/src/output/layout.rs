//! How a report is to be written.

use lcs_core::Question;

/// How a report writes itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Each match in its context.
    #[default]
    Human,
    /// One object, for programs.
    Json,
    /// A table with a row for each occurrence.
    Tsv,
    /// Pairwise alignments; the first string is the target and the second the query.
    Paf,
    /// A BED6 row for each occurrence.
    Bed,
    /// The substring and nothing else.
    Raw,
    /// For sequences: each match as a record that is named by its place.
    Fasta,
    /// One page with a ranked table, and the texts side by side.
    Html,
}

/// How much a report says, where the command's choice may not suit a program.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Detail {
    /// The text of a longer match is left out.
    pub max_quoted: usize,
    /// Whether each query has its `spans` in JSON: the start and end of each stretch that is covered.
    pub covered_spans: bool,
    /// Whether spans are listed, or only counted.
    pub spans: bool,
}

impl Default for Detail {
    fn default() -> Self {
        Self { max_quoted: 65_536, covered_spans: false, spans: true }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(crate) question: Question,
    pub(crate) format: Format,
    pub(crate) detail: Detail,
    /// Whether fields are named, so that a table has columns for them.
    pub(crate) has_fields: bool,
    /// Whether a copy of the inputs is written too.
    pub(crate) is_copied: bool,
}
