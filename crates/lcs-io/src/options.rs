//! From the options and the heads of the sources to the format that reads them.

use crate::detect::{self, Verdict};
use crate::encoding::Encoding;
use crate::error::Error;
use crate::formats::{Format, Job, Sequences, Text, Tokens};
use crate::glance::{Shape, Syntax};
use crate::kind::Kind;
use crate::select;
use crate::source::{Container, Source};

/// What the user has said about letters and records.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) kind: Option<Kind>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) ignore_case: bool,
    pub(crate) by_lines: bool,
    pub(crate) notes_lower_case: bool,
    pub(crate) fields: Vec<String>,
    pub(crate) separator: Option<u32>,
}

impl Options {
    /// Decides the kind, and leaves out the files of directories that do not fit it. Doubts go to `notes`.
    pub(crate) fn format(
        &self,
        job: &mut Job<'_>,
        notes: &mut Vec<String>,
    ) -> Result<Box<dyn Format>, Error> {
        let representatives = select::representatives(&job.sources);
        let kind = match self.kind {
            None if !job.sources.iter().all(|source| source.is_literal) => {
                let Verdict { kind, note } = detect::judge(&representatives)?;
                notes.extend(detect::foreign_notes(&representatives).into_iter().chain(note));
                kind
            }
            named => named,
        };
        let kind = kind.or(self.separator.map(|_| Kind::Bytes));
        let has_documents = job.sources.iter().any(|source| source.container.is_some());
        let may_be_bytes = kind.is_none()
            && !(self.ignore_case || self.by_lines || has_documents)
            && self.encoding.is_none();
        // Beside binary data, text is compared as bytes. Then every file fits.
        if may_be_bytes
            && representatives.iter().any(|source| {
                !source.is_background && select::own_kind(source) == Some(Kind::Bytes)
            })
        {
            job.sources.iter_mut().for_each(|source| source.is_optional = false);
        }
        let kind = kind.unwrap_or(Kind::Text);
        let unfit = job
            .sources
            .iter()
            .map(|source| source.is_optional && !select::fits(source, kind, self.kind.is_some()));
        job.skip(&Vec::from_iter(unfit));

        self.check_flags(kind, job)?;
        let is_json =
            |source: &Source<'_>| matches!(source.container, Some(Container::JsonLines(_)));
        if !self.fields.is_empty() && !job.sources.iter().any(is_json) {
            notes.push(
                "--field has no effect: no input is JSON Lines, with an object on each line"
                    .to_owned(),
            );
        }
        let Self { encoding, ignore_case, by_lines, notes_lower_case, separator, .. } = *self;
        Ok(match kind {
            Kind::Dna | Kind::Protein => {
                let ragged = job.sources.iter().find(|source| source.glance.is_ragged && !by_lines);
                notes.extend(ragged.map(|source| {
                    format!("{} is read as one sequence, though its lines differ in length; if each is a sequence, add --lines", source.label)
                }));
                Box::new(Sequences { kind, by_lines, notes_lower_case })
            }
            Kind::Bytes | Kind::U16 | Kind::U32 => Box::new(Tokens { kind, separator }),
            Kind::Words => {
                Box::new(Text { kind, by_lines, encoding, ignore_case: false, may_be_bytes })
            }
            Kind::Text | Kind::Lines => {
                let by_lines = by_lines || kind == Kind::Lines;
                let kind = if by_lines { Kind::Lines } else { Kind::Text };
                Box::new(Text { kind, by_lines, encoding, ignore_case, may_be_bytes })
            }
        })
    }

    /// Refuses a flag that would have no effect on inputs of this kind.
    fn check_flags(&self, kind: Kind, job: &Job<'_>) -> Result<(), Error> {
        let (are_tokens, has_fields) = (kind.token_bytes().is_some(), !self.fields.is_empty());
        let are_sequences = matches!(kind, Kind::Dna | Kind::Protein);
        let misfits = [
            ("--mask lower", "bases and residues", self.notes_lower_case && !are_sequences),
            ("--ignore-case", "text", self.ignore_case && are_tokens),
            ("--encoding", "text", self.encoding.is_some() && are_tokens),
            ("--lines", "text, words and bare sequences", self.by_lines && are_tokens),
            (
                "--field",
                "text, words, sequences and bytes",
                has_fields && are_tokens && kind != Kind::Bytes,
            ),
            ("--separator", "bytes and tokens", self.separator.is_some() && !are_tokens),
        ];
        if let Some((flag, subjects, _)) = misfits.into_iter().find(|misfit| misfit.2) {
            return Err(Error::usage(format!("{flag} applies to {subjects}, not to --as {kind}")));
        }
        if has_fields && self.separator.is_some() {
            return Err(Error::usage(
                "--field and --separator both say what a record is; use one of them",
            ));
        }
        let has_own_records = job.sources.iter().all(|source| {
            let glance = &source.glance;
            source.container.is_some()
                || are_sequences && glance.syntax != Syntax::Bare && glance.shape != Shape::Blank
        });
        if self.by_lines && has_own_records {
            return Err(Error::usage(
                "--lines has no effect: the formats of all inputs say what their records are",
            ));
        }
        Ok(())
    }
}
