//! Joining the parts of sources.

use packed_text::{PackedText, TextBuilder};

use super::contents::{Corpus, File};
use super::record::Record;
use super::text;
use crate::error::Error;
use crate::kind::Kind;
use crate::memory::{Account, Loan};
use crate::parse::{BYTES_PER_RANGE, Ending, Part, Plan};
use crate::source::Source;

pub(super) struct Batch<'a> {
    plan: &'a Plan<'a>,
    pub(super) text: TextBuilder,
    skipped: Vec<usize>,
    sources: Vec<&'a Source<'a>>,
    files: Vec<File>,
    /// That of the last part.
    ending: Ending,
    /// How the last file of the batch before goes on.
    open_file: Option<File>,
    pub(super) weight: usize,
    pub(super) loan: Loan,
}

impl<'a> Batch<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, account: &Account) -> Self {
        let text = TextBuilder::new(plan.alphabet.clone());
        let (skipped, sources, files) = Default::default();
        Self {
            plan,
            text,
            skipped,
            sources,
            files,
            ending: Ending::OfFile,
            open_file: None,
            weight: 0,
            loan: account.loan(),
        }
    }

    pub(super) fn add(&mut self, source: &'a Source<'a>, part: Part) -> Result<(), Error> {
        let (footprint, offset) = (part.footprint(self.plan), self.text.len());
        self.weight += part.weight() + BYTES_PER_RANGE;
        self.loan.add(&source.label, footprint)?;
        if self.ending == Ending::OfFile {
            self.sources.push(source);
            self.files.push(self.open_file.take().unwrap_or_else(|| File::of(source)));
        }
        self.files.last_mut().into_iter().for_each(|file| file.labels.append(&part.labels));
        self.skipped.extend(part.skipped.iter().map(|at| offset + at));
        self.text.append(part.text);
        self.ending = part.ending;
        if self.ending == Ending::OfFile {
            self.text.end_record();
            self.text.end_string();
        }
        Ok(())
    }

    /// All that has been added, with a string for each file. The batch starts again.
    pub(super) fn take(&mut self, account: &Account) -> Result<Corpus, Error> {
        let Self { plan, mut text, skipped, sources, files, ending, loan: _held, .. } =
            std::mem::replace(self, Self::new(self.plan, account));
        if ending == Ending::WithinRecord {
            text.end_record();
        }
        let mut corpus = finish(plan, text.finish(), files, &sources, ending != Ending::OfFile)?;
        corpus.skipped.extend(skipped);
        if let Some(source) = sources.last().filter(|_| ending != Ending::OfFile) {
            self.open_file = Some(going_on(&corpus, source, ending));
        }
        Ok(corpus)
    }
}

/// Each string of `text` is from one of the `sources`, and has its file. The last goes on if it `is_open`.
pub(super) fn finish(
    plan: &Plan<'_>,
    text: PackedText,
    files: Vec<File>,
    sources: &[&Source<'_>],
    is_open: bool,
) -> Result<Corpus, Error> {
    if plan.kind.is_text() {
        return text::finish(plan, text, files, sources, is_open);
    }
    // The values of an array or a list may need the wider kind to be shown.
    let is_too_narrow = plan.kind == Kind::U16
        && text.letters().width() > 16
        && text.symbols(0..text.len()).any(|token| token > u16::MAX.into());
    Ok(Corpus::new(if is_too_narrow { Kind::U32 } else { plan.kind }, text, files, plan.is_divided))
}

/// The last file of `corpus`, as the next batch takes it up.
fn going_on(corpus: &Corpus, source: &Source<'_>, ending: Ending) -> File {
    let (number, file) = (corpus.files.len() - 1, &corpus.files[corpus.files.len() - 1]);
    let start = file.saved.as_ref().and_then(|(span, _)| corpus.places().before(number, span.end));
    let is_at_new_line = corpus.is_divided && start.is_some_and(|start| start.columns == 0);
    let next = File {
        start: start.unwrap_or_default(),
        records_before: file.records_before,
        ..File::of(source)
    };
    match corpus.records_of_file(number).last().map(|index| Record { corpus, index }) {
        Some(open) if ending == Ending::WithinRecord && !is_at_new_line => File {
            records_before: open.number(),
            letters_before: open.offset() + open.len(),
            labels: file.labels.last(),
            ..next
        },
        Some(ended) => File { records_before: ended.number() + 1, ..next },
        None => next,
    }
}
