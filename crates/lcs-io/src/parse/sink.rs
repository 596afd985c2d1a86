//! Taking the records of one source, and handing them on in parts of bounded size.

use std::io::BufRead;

use lcs_runtime::workers::Workers;
use packed_text::TextBuilder;

use super::doubts::Doubt;
use super::labels::{Label, Labels};
use super::plan::Plan;
use crate::encoding::{self, Encoding, stray};
use crate::error::Error;
use crate::memory::Loan;
use crate::scanner::Scanner;
use crate::source::Source;

/// What a record, or a stretch of letters that match nothing, takes until its layout is built.
pub(crate) const BYTES_PER_RANGE: usize = 56;
/// Real names are a few dozen bytes. The rest of a header may have any length.
pub(super) const MAX_NAME_LEN: usize = 64 << 10;

/// A source of more parts is large.
const LEAST_PARTS: usize = 4;

/// Where a part may end. None ends within a document.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cuts {
    /// Since the parts will be joined.
    Anywhere,
    BetweenLetters,
    BetweenRecords,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    WithinRecord,
    OfRecord,
    OfFile,
}

pub(crate) struct Part {
    pub(crate) text: TextBuilder,
    pub(crate) labels: Labels,
    /// The letters that follow a character of their field which makes none, once for each.
    pub(crate) skipped: Vec<usize>,
    pub(crate) ending: Ending,
    pub(crate) loan: Loan,
}

impl Part {
    fn new(plan: &Plan<'_>, loan: Loan) -> Self {
        let (text, labels) = (TextBuilder::new(plan.alphabet.clone()), Labels::default());
        Self { text, labels, skipped: Vec::new(), ending: Ending::OfFile, loan }
    }

    /// Its letters, and as many again as its records and labels take bytes.
    pub(crate) fn weight(&self) -> usize {
        self.text.len()
            + BYTES_PER_RANGE * (self.text.range_count() + self.skipped.len())
            + self.labels.heap_size()
    }

    /// The bytes that it holds.
    pub(crate) fn footprint(&self, plan: &Plan<'_>) -> usize {
        self.weight() - self.text.len() + self.text.len() * plan.alphabet.width() as usize / 8
    }
}

pub(crate) struct Sink<'a> {
    pub(super) plan: &'a Plan<'a>,
    pub(super) source: &'a Source<'a>,
    pub(crate) part: Part,
    /// The weight of a full part.
    pub(super) weight: usize,
    pub(super) cuts: Cuts,
    /// Those that may help to parse.
    pub(super) workers: Workers,
    take: &'a mut dyn FnMut(Part) -> Result<(), Error>,
    pub(super) has_record: bool,
    /// The letters of the current record so far.
    pub(super) letters: usize,
}

impl<'a> Sink<'a> {
    pub(crate) fn new(
        plan: &'a Plan<'a>,
        source: &'a Source<'a>,
        (weight, cuts): (usize, Cuts),
        take: &'a mut dyn FnMut(Part) -> Result<(), Error>,
    ) -> Self {
        let part = Part::new(plan, source.account.loan());
        Self {
            plan,
            source,
            part,
            weight,
            cuts,
            workers: Workers::Inline,
            take,
            has_record: false,
            letters: 0,
        }
    }

    /// The same for one of the `sources`. If it is large and few others are, threads that have none may help.
    pub(crate) fn among(self, sources: &[Source<'_>]) -> Self {
        let is_large = |source: &Source<'_>| {
            source.likely_len().is_none_or(|len| len / LEAST_PARTS > self.weight)
        };
        let workers = is_large(self.source).then(|| self.source.account.workers(usize::MAX, 0));
        let has_idle = |workers: &Workers| {
            sources.iter().filter(|it| is_large(it)).nth(workers.count() / 2).is_none()
        };
        Self { workers: workers.filter(has_idle).unwrap_or(Workers::Inline), ..self }
    }

    fn end_record(&mut self) -> Result<(), Error> {
        if std::mem::replace(&mut self.has_record, true) {
            self.part.text.end_record();
            if self.room() == 0 {
                self.hand_on(Ending::OfRecord)?;
            }
        }
        Ok(())
    }

    /// Adds the records that another sink has taken.
    pub(super) fn push_records(&mut self, records: Part) -> Result<(), Error> {
        self.end_record()?;
        let Part { text, labels, skipped, .. } = &mut self.part;
        skipped.extend(records.skipped.iter().map(|at| text.len() + at));
        labels.append(&records.labels);
        text.append(records.text);
        self.claim(0)
    }

    /// Ends the record before, if there is one. A source of a single nameless record needs no call.
    pub(super) fn open_record(&mut self, label: Label<'_>) -> Result<(), Error> {
        self.end_record()?;
        let is_invalid = |name: &&[u8]| str::from_utf8(name).is_err();
        let decoded = label.name.filter(is_invalid).map(|name| self.decode_name(name));
        let name = decoded.as_deref().map(str::as_bytes).or(label.name);
        self.part.labels.push(Label { name, ..label });
        self.letters = 0;
        self.claim(0)
    }

    /// Opens the record of the line that `input` is at. Its name is the first word of what `title` finds there.
    pub(super) fn open_named(
        &mut self,
        input: &mut Scanner<'_>,
        title: impl FnOnce(&[u8]) -> &[u8],
    ) -> Result<(), Error> {
        let (start, title) = (input.offset, title(input.peek_line(2 * MAX_NAME_LEN)?));
        let name = title.trim_ascii_start().split(u8::is_ascii_whitespace).next();
        if name.is_some_and(|name| name.len() > MAX_NAME_LEN) {
            return Err(input.fault(format!("a record's name is longer than {MAX_NAME_LEN} bytes")));
        }
        self.open_record(Label { name, line: None, start })
    }

    /// Bytes that fit no encoding are written as `\xfc`, so that different names stay different.
    fn decode_name(&mut self, name: &[u8]) -> String {
        let (file, encoding) = (&self.source.label, self.source.preview.encoding);
        let own = if encoding.is_wide() { Encoding::Utf8 } else { encoding };
        String::from_utf8(encoding::to_utf8(name, own)).unwrap_or_else(|_| {
            let note = || format!("names in {file} are not valid {encoding}, and are shown with escapes; name their encoding with --encoding");
            self.part.labels.doubts.add(Doubt::UndecodedNames, note);
            stray::escape_invalid(name)
        })
    }

    /// Remembers something odd about the file.
    pub(super) fn doubt(&mut self, doubt: Doubt, note: impl FnOnce() -> String) {
        self.part.labels.doubts.add(doubt, || format!("{}: {}", self.source.label, note()));
    }

    /// Adds the letters that `add` makes of some `items`, and returns how many of those it took: at least one, unless
    /// the first is no letter.
    #[inline]
    fn push_some<T>(
        &mut self,
        items: &[T],
        add: impl FnOnce(&mut TextBuilder, &[T]) -> usize,
    ) -> Result<usize, Error> {
        // A byte of text is not yet a letter.
        let may_cut = self.source.container.is_none()
            && (self.cuts == Cuts::Anywhere
                || self.cuts == Cuts::BetweenLetters && !self.plan.kind.is_text());
        if may_cut && self.room() == 0 && self.letters > 0 && !self.part.text.is_empty() {
            self.hand_on(Ending::WithinRecord)?;
        }
        let len = if may_cut { items.len().min(self.room().max(1)) } else { items.len() };
        let before = self.part.text.len();
        // A document is never cut, and may have any size.
        self.claim(len * self.plan.alphabet.width() as usize / 8)?;
        let taken = add(&mut self.part.text, &items[..len]);
        self.letters += self.part.text.len() - before;
        self.claim(0).map(|()| taken)
    }

    /// Adds the letter that `add` makes of each of the `items`.
    pub(super) fn push<T>(
        &mut self,
        mut items: &[T],
        add: impl Fn(&mut TextBuilder, &[T]),
    ) -> Result<(), Error> {
        while !items.is_empty() {
            items = &items[self.push_some(items, |text, items| {
                add(text, items);
                items.len()
            })?..];
        }
        Ok(())
    }

    /// Adds `bytes` by the plan's table up to the first that is no letter, and returns how many that is.
    pub(super) fn push_letters(&mut self, bytes: &[u8]) -> Result<usize, Error> {
        let (table, mut done) = (self.plan.table.as_ref().expect("the plan has a table"), 0);
        while done < bytes.len()
            && let taken @ 1.. =
                self.push_some(&bytes[done..], |text, bytes| text.push_bytes(table, bytes))?
        {
            done += taken;
        }
        Ok(done)
    }

    /// Takes letters from `input` up to the first byte of `ends`, which is left.
    pub(super) fn take_letters(
        &mut self,
        input: &mut Scanner<'_>,
        ends: [u8; 3],
    ) -> Result<(), Error> {
        loop {
            let bytes = input.peek(1)?;
            let len = memchr::memchr3(ends[0], ends[1], ends[2], bytes).unwrap_or(bytes.len());
            let taken = self.push_letters(&bytes[..len])?;
            let is_last = len < bytes.len() || len == 0;
            input.consume(taken);
            match taken < len {
                true => return Err(self.not_a_letter(input)),
                false if is_last => return Ok(()),
                false => {}
            }
        }
    }

    /// The error for the next byte of `input`.
    pub(super) fn not_a_letter(&self, input: &mut Scanner<'_>) -> Error {
        let cause = input.peek(4).map(|bytes| self.explain(bytes));
        cause.map_or_else(|error| error, |cause| input.fault(cause))
    }

    /// What is wrong with the first of `bytes`.
    pub(super) fn explain(&self, bytes: &[u8]) -> String {
        let shown = match char::from_u32(stray::first_letter(bytes, false).0) {
            Some('\u{FEFF}') => {
                return "a byte-order mark stands inside the file, as when files are joined"
                    .to_owned();
            }
            Some(character @ '\u{80}'..) => character.escape_debug().to_string(),
            _ => bytes[0].escape_ascii().to_string(),
        };
        let kind = self.plan.kind;
        let letter = if self.plan.alphabet.is_dna() { "a base" } else { "a residue" };
        format!("'{shown}' is not {letter}; if the file is not {kind}, choose its kind with --as")
    }

    /// The weight that the current part lacks to be full.
    #[inline]
    pub(super) fn room(&self) -> usize {
        self.weight.saturating_sub(self.part.weight())
    }

    /// Holds the memory for the current part, and for so many bytes `more`.
    #[inline]
    fn claim(&mut self, more: usize) -> Result<(), Error> {
        let footprint = self.part.footprint(self.plan);
        self.part.loan.grow_to(&self.source.label, footprint + more)
    }

    pub(super) fn hand_on(&mut self, ending: Ending) -> Result<(), Error> {
        let full =
            std::mem::replace(&mut self.part, Part::new(self.plan, self.source.account.loan()));
        (self.take)(Part { ending, ..full })
    }
}
