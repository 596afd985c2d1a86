//! What is asked. The fields are the command's long flags; its reference describes each.

use std::borrow::Cow;
use std::fmt;
use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lcs_clean::Copies;
use lcs_core::{Motif, Progress, Question, Search, Strategy};
use lcs_io::{Input, Kind, Reader};

use crate::error::Error;
use crate::output::{Detail, Format, Layout};
use crate::threads;

/// Inputs, a question about them, and the limits within which it is answered.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// Each is a string. With only one, its records are, or the files of a directory.
    pub inputs: Vec<Input>,
    /// Records that are each sought in the inputs, which are then streamed. Together they are string 0.
    pub queries: Vec<Input>,
    /// How they become letters.
    pub reading: Reading,
    /// What is sought.
    pub question: Question,
    /// Which letters match nothing.
    pub masks: Masks,
    /// What that may take.
    pub limits: Limits,
    /// How the report writes itself.
    pub format: Format,
    /// How much it says.
    pub detail: Detail,
    /// Where copies of the inputs are written, without what the question marks.
    pub copies: Copies,
    /// Where a plot is saved too. It replaces no file but an earlier plot.
    pub plot: Option<PathBuf>,
    /// Who is told how the work goes.
    pub listener: Option<Arc<dyn Listener>>,
}

/// The PAM with these IUPAC `codes`, for a [`Question`].
///
/// # Errors
/// If they are none.
pub fn pam(codes: &str) -> Result<Motif, Error> {
    codes.parse().map_err(|error| Error::usage(format!("'{codes}': {error}")))
}

/// How inputs become letters.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// What a letter is; by default, the content decides.
    pub kind: Option<Kind>,
    /// The encoding of text that has no byte-order mark.
    pub encoding: Option<String>,
    /// Whether the case of text is folded.
    pub ignore_case: bool,
    /// Whether every record is a string of its own.
    pub each_record: bool,
    /// Whether compressed inputs are compared as they are.
    pub no_decompress: bool,
    /// Whether each non-empty line of text, words or bare sequences is a record.
    pub lines: bool,
    /// The fields that hold the text or the tokens of documents. All that a document has are read.
    pub fields: Vec<String>,
    /// The byte or token that ends a record.
    pub separator: Option<u32>,
    /// Which files of directories are read. A `!` in front excludes.
    pub globs: Vec<String>,
    /// Whether the files of directories that `.gitignore` and `.ignore` name are left out.
    pub gitignore: bool,
}

/// Which letters keep their positions and match nothing. Each mask looks at the letters as they were read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Masks {
    /// Bases and residues in lower case.
    pub lower: bool,
    /// Stretches of at least 24 letters with a period of at most 8.
    pub runs: bool,
    /// A background, which is streamed. The windows that it has too are masked.
    pub not_in: Vec<Input>,
    /// The letters of such a window; by default 20, and 8 for words, proteins and tokens.
    pub window: Option<usize>,
}

impl Masks {
    pub(crate) fn is_any(&self) -> bool {
        self.lower || self.runs || !self.not_in.is_empty()
    }
}

/// What a request may take.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// By default, those of the current rayon pool, or as many as fit in the memory.
    pub threads: Option<usize>,
    /// In bytes, for a process that does nothing else.
    pub max_memory: Option<usize>,
}

impl Limits {
    /// The most threads that the request may run on.
    pub fn most_threads(self) -> usize {
        self.threads.unwrap_or_else(threads::cores)
    }
}

/// A pass of work that takes several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// A corpus beyond memory is sorted into temporary files.
    Dealing,
    /// Those are searched.
    Searching,
    /// It is read again for the sources of its spans.
    Sources,
    /// And again for the spans.
    Reporting,
    /// The copies are written. From now on, work that is not cancelled but killed leaves a hidden directory.
    Writing,
}

impl Step {
    /// What a progress bar may say.
    pub fn name(self) -> &'static str {
        ["sorting", "searching", "finding sources", "listing spans", "writing"][self as usize]
    }
}

/// Is told how the work goes, from any thread.
pub trait Listener: fmt::Debug + Send + Sync {
    /// A guess that may be wrong, and how to overrule it.
    fn note(&self, _note: &str) {}

    /// This step begins.
    fn begin(&self, _step: Step) {}

    /// Whether [`Listener::progress`] should be called, which costs a little.
    fn wants_progress(&self) -> bool {
        true
    }

    /// Is called often. It cancels the work by returning `Break`.
    fn progress(&self, _progress: Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Takes the place of [`Listener::progress`] while a corpus or a background is streamed, or copied: how many bytes have
    /// been read, and how many there are if that is known.
    fn streamed(&self, _bytes: u64, _total: Option<u64>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Request {
    /// The default question about `inputs`.
    pub fn new(inputs: Vec<Input>) -> Self {
        Self { inputs, ..Self::default() }
    }

    /// All that it reads: the queries, the inputs and the background.
    pub fn all_inputs(&self) -> impl Iterator<Item = &Input> {
        self.queries.iter().chain(&self.inputs).chain(&self.masks.not_in)
    }

    /// The same with what goes without saying: what is marked for a copy of repeats is their spans, and a page marks what is covered.
    pub(crate) fn completed(&self) -> Cow<'_, Self> {
        let mut request = Cow::Borrowed(self);
        if self.copies.is_any()
            && self.question.repeat
            && self.question.min_length.is_some()
            && self.question.top.is_none()
        {
            request.to_mut().question.spans = true;
        }
        if self.format == Format::Html {
            request.to_mut().detail.covered_spans = self.question.min_length.is_some();
        }
        request
    }

    /// Whether a corpus that does not fit can be searched through temporary files, which takes several readings.
    pub(crate) fn may_go_beyond_memory(&self) -> bool {
        let Question { repeat, spans, mismatches, strategy, .. } = self.question;
        let is_saved =
            |input: &Input| input.path().is_some_and(|path| path.is_file() || path.is_dir());
        repeat
            && spans
            && mismatches == 0
            && strategy == Strategy::Auto
            && self.masks.not_in.is_empty()
            && self.inputs.iter().all(is_saved)
    }

    /// The numbers of its inputs among [all](Request::all_inputs).
    pub(crate) fn corpus(&self) -> Range<usize> {
        self.queries.len()..self.queries.len() + self.inputs.len()
    }

    /// Whether each file is a string, and whether each record is.
    pub(crate) fn strings(&self) -> (bool, bool) {
        let each_file = self.lone_directory().is_some();
        (each_file, self.reading.each_record || self.inputs.len() == 1 && !each_file)
    }

    /// The bytes of all inputs as they are saved, unless one is a pipe or a directory.
    pub(crate) fn size(&self) -> Option<u64> {
        self.all_inputs().map(Input::size).sum()
    }

    pub(crate) fn has_queries(&self) -> bool {
        !self.queries.is_empty()
    }

    /// The only input, if that is a directory.
    pub(crate) fn lone_directory(&self) -> Option<&Path> {
        match &self.inputs[..] {
            [only] if only.is_directory() => only.path(),
            _ => None,
        }
    }

    pub(crate) fn reader(&self) -> Result<Reader, Error> {
        let (reading, (each_file, each_record)) = (&self.reading, self.strings());
        let reader = Reader::new()
            .each_file(each_file)
            .together(self.question.repeat)
            .each_record(each_record)
            .backgrounds(self.masks.not_in.len())
            .lines(reading.lines)
            .note_lower_case(self.masks.lower)
            .note_iupac_codes(self.has_queries())
            .ignore_case(reading.ignore_case)
            .gitignore(reading.gitignore)
            .decompress(!reading.no_decompress);
        let reader = reading.kind.into_iter().fold(reader, Reader::kind);
        let reader = reading.fields.iter().fold(reader, Reader::field);
        let reader = reading.globs.iter().fold(reader, Reader::glob);
        let reader = reading.separator.into_iter().fold(reader, Reader::separator);
        Ok(reading.encoding.iter().try_fold(reader, |reader, label| reader.encoding(label))?)
    }

    pub(crate) fn layout(&self) -> Layout {
        Layout {
            question: self.question,
            format: self.format,
            detail: self.detail,
            has_fields: !self.reading.fields.is_empty(),
            is_copied: self.copies.is_any(),
        }
    }

    /// The question, with what the report and the copies need of the search.
    pub(crate) fn asked(&self) -> Question {
        let (mut question, shows_sources) =
            (self.question, matches!(self.format, Format::Human | Format::Json | Format::Tsv));
        question.sources = question.spans && shows_sources && self.detail.spans;
        question.marks = self.has_queries() && self.copies.is_any();
        question
    }

    /// The listener hears of its progress, unless that of a stream `is_shown`.
    pub(crate) fn search(&self, is_shown: bool) -> Search {
        // The memory is what limits a list.
        let search = Search::from(self.asked()).max_matches(usize::MAX);
        match self.listener.clone().filter(|listener| !is_shown && listener.wants_progress()) {
            Some(listener) => search.progress(move |progress| listener.progress(progress)),
            None => search,
        }
    }

    pub(crate) fn begin(&self, step: Step) {
        self.listener.iter().for_each(|listener| listener.begin(step));
    }

    pub(crate) fn tell_notes<'n>(&self, notes: impl IntoIterator<Item = &'n String>) {
        notes.into_iter().for_each(|note| self.tell(note));
    }

    pub(crate) fn tell(&self, note: &str) {
        self.listener.iter().for_each(|listener| listener.note(note));
    }
}
