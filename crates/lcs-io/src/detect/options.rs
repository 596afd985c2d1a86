//! From the options and the heads of the sources to the kind.

use super::directory::{self, Choice, Class};
use super::objection::{self, Objection};
use super::verdict::{self, Verdict};
use super::{beyond_head, skip};
use crate::encoding::Encoding;
use crate::error::Error;
use crate::kind::Kind;
use crate::preview::{Container, Foreign, Shape, Syntax};
use crate::source::Source;

/// What the user has said about letters and records.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) kind: Option<Kind>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) ignore_case: bool,
    pub(crate) by_lines: bool,
    pub(crate) notes_lower_case: bool,
    pub(crate) notes_holes: bool,
    pub(crate) fields: Vec<String>,
    pub(crate) separator: Option<u32>,
    /// Whether each file, or each record, is a string of its own.
    pub(crate) each_file: bool,
    pub(crate) each_record: bool,
    /// So many of the last inputs are only a background, which cannot turn text into bytes.
    pub(crate) backgrounds: usize,
    /// The size of the pieces that threads take, if not the default. Tests shrink it.
    pub(crate) piece_len: Option<usize>,
}

impl Options {
    /// Decides the kind, and leaves out the side files of directories. Doubts go to `notes`.
    pub(crate) fn decide(
        &self,
        sources: &mut Vec<Source<'_>>,
        notes: &mut Vec<String>,
    ) -> Result<Kind, Error> {
        for source in sources.iter_mut().filter(|source| source.preview.syntax == Syntax::Gff) {
            beyond_head::fasta_part(source)?
                .iter()
                .for_each(|part| source.preview.add_fasta_part(part));
        }
        let inputs = sources.chunk_by(|a, b| a.input == b.input);
        let classes = Vec::from_iter(inputs.map(Class::of_directory));
        // The kind is judged by these.
        let is_telling =
            |source: &Source<'_>| !source.is_optional || Class::of(source) == classes[source.input];
        let telling = Vec::from_iter(sources.iter().filter(|source| is_telling(source)));
        let vital = sources.iter().filter(|source| self.is_vital(source, classes[source.input]));
        if let Some(objection) =
            vital.filter_map(|it| Objection::to(it, self.kind)).find(|it| !it.is_mild)
        {
            return Err(objection.refusal());
        }

        let kind = self.choose_kind(&telling, classes.len(), notes)?;
        let (is_named, has_fields) = (self.kind.is_some(), !self.fields.is_empty());
        let choices = Vec::from_iter(classes.iter().map(|&class| Choice {
            class,
            kind,
            is_named,
            has_fields,
        }));
        self.check_flags(kind)?;
        let skipped = skip::drop_side_files(sources, &choices)?;
        self.check_lines(kind, sources)?;

        let is_worth_a_note = |source: &&Source<'_>| {
            let json = source.preview.documents.as_ref();
            is_telling(source)
                || json.is_some_and(|json| json.has_escapes || directory::is_data(source))
        };
        let objection =
            sources.iter().filter(is_worth_a_note).find_map(|it| Objection::to(it, self.kind));
        notes.extend(objection.map(|objection| objection.note()));
        if !is_named && !kind.is_sequences() {
            notes.extend(objection::note_on_sequences(sources, kind));
        }
        if has_fields
            && !sources
                .iter()
                .any(|source| source.container.is_some_and(|it| it != Container::Strings))
        {
            notes.push(
                "--field has no effect: no input is JSON, Parquet or a table with that column"
                    .to_owned(),
            );
        }
        notes.extend(skipped);
        for source in sources
            .iter_mut()
            .filter(|it| it.preview.syntax == Syntax::Bare && it.container.is_none())
        {
            if kind.is_sequences() && (self.by_lines || beyond_head::is_list(source)?) {
                source.preview.syntax = Syntax::OnePerLine;
            }
        }
        Ok(if kind == Kind::Text && self.by_lines { Kind::Lines } else { kind })
    }

    /// Whether the answer would not be about its input without it. `class` is that of the input.
    fn is_vital(&self, source: &Source<'_>, class: Option<Class>) -> bool {
        let (foreign, may_be_text) = (source.preview.foreign, self.kind.is_none_or(Kind::is_text));
        let may_have_fields = !self.fields.is_empty() && !class.is_some_and(Class::is_sequences);
        !source.is_optional
            || may_be_text && Class::of(source) == class
            || foreign.is_some_and(|foreign| {
                foreign == Foreign::LFS_POINTER || foreign.has_rows && may_have_fields
            })
    }

    /// There are so many `inputs`.
    fn choose_kind(
        &self,
        telling: &[&Source<'_>],
        inputs: usize,
        notes: &mut Vec<String>,
    ) -> Result<Kind, Error> {
        let kind = match self.kind {
            None if !telling
                .iter()
                .all(|source| source.is_literal && !source.preview.has_tokens()) =>
            {
                let Verdict { kind, note } = verdict::judge(telling)?;
                notes.extend(note);
                kind
            }
            named => named,
        };
        let kind = kind.or(self.separator.map(|_| Kind::Bytes));
        if let Some(kind) = kind.filter(|&kind| !kind.is_text()) {
            return Ok(kind);
        }
        let flags = [
            (self.ignore_case, "-i"),
            (self.encoding.is_some(), "--encoding"),
            (self.by_lines, "--lines"),
        ];
        let flags =
            Vec::from_iter(flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)));
        let has_documents =
            !self.fields.is_empty() || telling.iter().any(|source| source.container.is_some());
        let mut binaries =
            telling.iter().filter(|source| source.preview.is_binary && source.container.is_none());
        let makes_bytes = |source: &&&Source<'_>| {
            source.input < inputs.saturating_sub(self.backgrounds)
                && (!source.is_optional || Class::of(source) == Some(Class::Binary))
        };
        if kind.is_none()
            && flags.is_empty()
            && !has_documents
            && let Some(binary) = binaries.clone().find(makes_bytes)
        {
            notes.extend(objection::note_on_bytes(binary, telling));
            return Ok(Kind::Bytes);
        }
        match binaries.find(|source| !source.is_optional) {
            Some(binary) => Err(objection::not_text(binary, &flags)),
            None => Ok(kind.unwrap_or(Kind::Text)),
        }
    }

    /// Refuses a flag that would have no effect on inputs of this kind.
    fn check_flags(&self, kind: Kind) -> Result<(), Error> {
        let (are_tokens, has_fields) = (kind.token_bytes().is_some(), !self.fields.is_empty());
        let are_sequences = kind.is_sequences();
        let misfits = [
            ("--mask lower", "bases and residues", self.notes_lower_case && !are_sequences),
            ("--ignore-case", "text", self.ignore_case && are_tokens),
            ("--encoding", "text", self.encoding.is_some() && are_tokens),
            ("--lines", "text, words and bare sequences", self.by_lines && are_tokens),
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
        Ok(())
    }

    fn check_lines(&self, kind: Kind, sources: &[Source<'_>]) -> Result<(), Error> {
        let are_sequences = kind.is_sequences();
        let has_own_records = sources.iter().all(|source| {
            let preview = &source.preview;
            source.container.is_some()
                || are_sequences && preview.syntax != Syntax::Bare && preview.shape != Shape::Blank
        });
        if self.by_lines && has_own_records {
            return Err(Error::usage(
                "--lines has no effect: the formats of all inputs say what their records are",
            ));
        }
        Ok(())
    }
}
