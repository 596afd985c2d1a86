//! Reading sources whole: which of the two ways is taken.

use packed_text::{Alphabet, ByteTable};

use super::contents::Corpus;
use super::harvest::Harvest;
use super::job::Whole;
use super::{in_parts, in_place};
use crate::encoding::Encoding;
use crate::error::{Error, ErrorKind};
use crate::kind::Kind;
use crate::parse::Plan;
use crate::preview::MAX_NARROW_SYMBOLS;
use crate::source::{Content, Source};

impl<'a> Whole<'a> {
    /// A string for each source. Its notes are the doubts.
    pub(crate) fn read(self) -> Result<Corpus, Error> {
        let Self { plan, sources, .. } = self;
        // A narrow alphabet and the borders of pieces are guesses. If one is wrong, all is read again.
        let may_guess = !sources.iter().any(|it| matches!(it.content, Content::Pipe { .. }));
        let narrow = self.narrow_plan()?;
        let guess = narrow.as_ref().or(plan.kind.is_sequences().then_some(plan));
        let guessed = guess.filter(|_| may_guess).map(|plan| Whole { plan, ..self });
        let is_wrong = |error: &Error| error.kind() == ErrorKind::Malformed;
        let mut corpus = match guessed.map(|guessed| in_parts::read(guessed, true)) {
            Some(read) if !read.as_ref().is_err_and(is_wrong) => read,
            _ if self.is_as_saved() => in_place::read(self),
            _ => in_parts::read(self, false),
        }?;
        // A pipe may have kept the others waiting.
        sources.iter().filter(|_| !may_guess).try_for_each(Source::check_unchanged)?;
        let mut harvest = Harvest::default();
        harvest.add(&corpus);
        harvest.finish(plan.kind, sources, sources)?;
        corpus.notes = harvest.notes();
        Ok(corpus)
    }

    /// Whether no source needs a parser.
    fn is_as_saved(self) -> bool {
        let Plan { options, kind, table, .. } = self.plan;
        let is_plain = |source: &Source<'_>| {
            source.container.is_none()
                && source.known_len().is_some()
                && self.plan.array(source).is_none()
                && (source.preview.encoding == Encoding::Utf8 || !kind.is_text())
        };
        let has_options = options.separator.is_some() || options.encoding.is_some();
        table.is_none() && !has_options && self.sources.iter().all(is_plain)
    }

    /// Bytes or plain text over a few distinct values are packed at one to four bits.
    fn narrow_plan(self) -> Result<Option<Plan<'a>>, Error> {
        let Plan { options, kind, is_divided, .. } = *self.plan;
        let has_options = is_divided || options.encoding.is_some() || options.ignore_case;
        if has_options || !matches!(kind, Kind::Bytes | Kind::Text) {
            return Ok(None);
        }
        let mut seen = Vec::new();
        for source in self.sources {
            let (Some(symbols), None) = (&source.preview.narrow_symbols, source.container) else {
                return Ok(None);
            };
            seen.extend(symbols);
            // A line end often comes only as the very last byte.
            match source.known_len() {
                _ if source.preview.is_whole => {}
                Some(len) => seen.extend(source.scan(Some(len - 1..len))?.peek_byte()?),
                None => seen.push(b'\n'),
            }
        }
        let is_plain = kind == Kind::Bytes || seen.is_ascii() && !seen.contains(&b'\r');
        let alphabet = Alphabet::of_bytes(&[seen]);
        let fits = is_plain && alphabet.size() <= MAX_NARROW_SYMBOLS;
        Ok(fits.then(|| Plan { table: Some(ByteTable::of(&alphabet)), alphabet, ..*self.plan }))
    }
}
