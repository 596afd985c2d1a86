//! Which copies each record goes to.

use lcs_io::SavedFile;

use super::copies::{Copies, Selection, Size, Written};
use crate::error::Error;
use crate::ledger::{Closed, Entries, Entry};

#[derive(Debug)]
pub(super) struct Verdict {
    pub(super) entry: Entry,
    /// Whether it or its mate has enough marks to be left out by `--drop`.
    is_dropped: bool,
}

impl Verdict {
    pub(super) fn goes_to(&self, selection: Selection) -> bool {
        match selection {
            Selection::Cut => self.entry.marks.is_empty() || self.entry.marked < self.entry.letters,
            Selection::Drop => !self.is_dropped,
            Selection::Keep => self.is_dropped,
        }
    }

    pub(super) fn is_untouched(&self) -> bool {
        self.entry.marks.is_empty() && !self.is_dropped
    }
}

/// Those of one file, in order. It adds them up as they pass.
pub(super) struct Verdicts<'a> {
    copies: &'a Copies,
    entries: Entries<'a>,
    mates: Option<(&'a str, Entries<'a>)>,
    /// Whether the first two mates have one name. Then all must.
    are_named_alike: Option<bool>,
    pub(super) written: Written,
}

impl<'a> Verdicts<'a> {
    pub(super) fn new(
        copies: &'a Copies,
        ledger: &'a Closed,
        file: SavedFile<'a>,
        mates: Option<SavedFile<'a>>,
    ) -> Result<Self, Error> {
        let entries = ledger.entries(file.number())?;
        let mates = mates
            .map(|it| ledger.entries(it.number()).map(|entries| (it.label(), entries)))
            .transpose()?;
        let after = copies.directories().map(|_| Size::default()).collect();
        let written = Written { file: file.label().to_owned(), before: Size::default(), after };
        Ok(Self { copies, entries, mates, are_named_alike: None, written })
    }

    pub(super) fn next(&mut self) -> Result<Option<Verdict>, Error> {
        let entry = self.entries.next()?;
        let mate = self.mate_of(entry.as_ref())?;
        let Some(entry) = entry else { return Ok(None) };
        let is_marked = |entry: &Entry| {
            !entry.marks.is_empty()
                && entry.marked as f64 / entry.letters as f64 >= self.copies.share.unwrap_or(0.0)
        };
        let verdict = Verdict {
            is_dropped: is_marked(&entry) || mate.as_ref().is_some_and(is_marked),
            entry,
        };
        let size = |removed| Size { records: 1, letters: verdict.entry.letters - removed };
        self.written.before = self.written.before + size(0);
        for ((selection, _), after) in self.copies.directories().zip(&mut self.written.after) {
            if verdict.goes_to(selection) {
                *after = *after
                    + size(if selection == Selection::Cut { verdict.entry.marked } else { 0 });
            }
        }
        Ok(Some(verdict))
    }

    fn mate_of(&mut self, entry: Option<&Entry>) -> Result<Option<Entry>, Error> {
        let Some((other, mates)) = &mut self.mates else { return Ok(None) };
        let (file, read) = (&self.written.file, self.written.before.records + 1);
        let cause = match (entry, mates.next()?) {
            (None, None) => return Ok(None),
            (Some(entry), Some(mate)) => {
                let is_alike = entry.pair == mate.pair;
                if !*self.are_named_alike.get_or_insert(is_alike) || is_alike {
                    return Ok(Some(mate));
                }
                "they have different names"
            }
            _ => "one of them has ended",
        };
        let mut files = [file, *other];
        files.sort_unstable();
        let [first, second] = files;
        Err(Error::Usage(format!(
            "--paired: {first} and {second} are out of step at read {read}, where {cause}; pair them first, as `seqkit pair` does"
        )))
    }
}
