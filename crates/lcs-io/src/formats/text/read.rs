//! The way from the sources to text, or to bytes if they are none.

use packed_text::PackedText;

use super::batches::Batches;
use super::collection::Collection;
use super::fold::fold_case;
use super::not_text::NotText;
use super::records::Division;
use super::survey::Survey;
use crate::byte_map::ByteMap;
use crate::corpus::Corpus;
use crate::encoding::Encoding;
use crate::error::Error;
use crate::formats::format::{Batching, Consumer, Format};
use crate::formats::job::{BYTES_PER_RANGE, Job};
use crate::formats::narrow;
use crate::formats::raw::{self, Raw};
use crate::formats::tokens::Tokens;
use crate::kind::Kind;
use crate::source::{Cutter, Source};
use crate::words;

#[derive(Clone, Copy)]
pub(crate) struct Text {
    /// Text, lines or words.
    pub(crate) kind: Kind,
    pub(crate) by_lines: bool,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) ignore_case: bool,
    /// Whether inputs that are not text are compared as bytes, since nothing has asked for text.
    pub(crate) may_be_bytes: bool,
}

impl Format for Text {
    fn read(&self, job: &mut Job<'_>) -> Result<Corpus, Error> {
        if let Some(note) = self.not_text().check_for_utf16(job)? {
            return Ok(Corpus { notes: vec![note], ..Tokens::BYTES.read(job)? });
        }
        let decoded = job.workers.map(
            job.sources.iter_mut().filter(|source| source.container.is_some()).collect(),
            |source| {
                Collection::of_all(source, self.keeps_returns() || source.is_verbatim)
                    .map(|decoded| *source = decoded)
            },
        );
        decoded.into_iter().collect::<Result<(), _>>()?;
        if self.kind == Kind::Text
            && self.encoding.is_none()
            && !self.ignore_case
            && let Some(text) = narrow::read(job, self.kind)?
        {
            let byte_maps = text
                .layout()
                .records()
                .iter()
                .map(|record| ByteMap::new(record.start, 0, 1))
                .collect();
            return Ok(Corpus { byte_maps, ..job.corpus(self.kind, text, Vec::new()) });
        }

        let mut raw = raw::read(job, Kind::Text)?;
        job.sources.iter_mut().for_each(Source::release_portion);
        let (encodings, note) = self.encodings(job, &raw);
        let (bytes, plain_pages) = (raw.letters.as_bytes(), std::mem::take(&mut raw.plain_pages));
        let survey = Survey::of(
            bytes,
            &raw.ranges,
            plain_pages,
            encodings,
            job.sources.iter().map(|source| self.keeps_returns() || source.is_verbatim),
            job.workers,
        );
        let fault = job
            .sources
            .iter()
            .zip(survey.faults())
            .find_map(|(source, fault)| Some((source, fault.filter(|_| !source.is_optional)?)));
        if let Some((source, invalid)) = fault {
            let notes = Vec::from_iter(self.not_text().check_invalid(job, source, invalid)?);
            return Ok(Corpus { notes, ..Tokens::BYTES.corpus_of(job, raw) });
        }
        let mut corpus = self.convert(job, raw, survey)?;
        corpus.notes.extend(note);
        Ok(corpus)
    }

    /// Batches cannot be taken back, so for them only the heads decide between text and bytes.
    fn falls_back_to_bytes(&self, job: &Job<'_>) -> Result<Option<Vec<String>>, Error> {
        self.not_text().check_heads(job)
    }

    fn prepare_stream(&self, job: &mut Job<'_>) -> Result<(), Error> {
        let is_unfit = |source: &Source<'_>| {
            let needs_check =
                source.is_optional && !source.glance.is_whole && source.container.is_none();
            Ok(needs_check && !source.is_valid_text()?)
        };
        let unfit = job.workers.map(job.sources.iter().collect(), is_unfit);
        job.skip(&unfit.into_iter().collect::<Result<Vec<_>, Error>>()?);
        Ok(())
    }

    fn stream(
        &self,
        job: &Job<'_>,
        batching: Batching<'_>,
        consume: Consumer<'_>,
    ) -> Result<(), Error> {
        if let Some(mut notes) = self.falls_back_to_bytes(job)? {
            return Tokens::BYTES.stream(job, batching, &mut |batch| {
                consume(Corpus { notes: std::mem::take(&mut notes), ..batch })
            });
        }
        let mut batches = Batches {
            format: &Self { may_be_bytes: false, ..*self },
            most: batching.len,
            cutter: match self.kind {
                _ if batching.keeps_records && self.by_lines => {
                    Cutter { len: batching.len, may_start: |_| false }
                }
                _ if batching.keeps_records => Cutter::anywhere(usize::MAX),
                Kind::Words => Cutter { len: batching.len, may_start: words::starts_afresh },
                _ => Cutter::anywhere(batching.len),
            },
            keeps_records: batching.keeps_records,
            by_lines: self.by_lines,
            keeps_returns: self.keeps_returns(),
            piece_len: job.piece_len,
            consume,
            portions: Vec::new(),
            weight: 0,
            notes: Vec::new(),
        };
        for source in batching.sources {
            let added = match source.container {
                Some(_) => batches.add_documents(source),
                None => batches.add_text(source, |encoding| self.note_on(source, encoding)),
            };
            source.check_unchanged().and(added)?;
        }
        batches.finish()
    }
}

impl Text {
    fn not_text(self) -> NotText {
        let Self { may_be_bytes, by_lines, encoding, ignore_case, .. } = self;
        NotText { may_be_bytes, by_lines, encoding, ignore_case }
    }

    /// A passage of words is shown with the line ends that it was saved with.
    fn keeps_returns(self) -> bool {
        self.kind == Kind::Words
    }

    /// The corpus of sources that are valid, or may be left out.
    fn convert(self, job: &mut Job<'_>, raw: Raw, survey: Survey) -> Result<Corpus, Error> {
        job.claim(survey.conversion_bytes())?;
        let mut remains =
            job.skip(&Vec::from_iter(survey.faults().map(|fault| fault.is_some()))).into_iter();
        let (alphabet, letters, mut byte_maps) = survey.convert(raw.letters, job.workers);
        byte_maps.retain(|_| remains.next() == Some(true));
        let claim =
            |records| job.claim(BYTES_PER_RANGE * records * (1 + usize::from(self.ignore_case)));
        let division = Division {
            letters: &letters,
            by_lines: self.by_lines,
            has_returns: self.keeps_returns(),
        };
        let layout = division.layout(&job.sources, &byte_maps, claim)?;
        let characters = PackedText::new(alphabet, letters, layout);

        let (text, saved, words) = if self.kind == Kind::Words {
            let file = job.largest();
            let claim = |bytes| job.limit.claim(file, bytes);
            let (text, words) = words::number(&characters, job.workers, job.piece_len, &claim)?;
            (text, Some(characters), Some(words))
        } else if self.ignore_case {
            job.claim(characters.letters().as_bytes().len())?;
            (fold_case(&characters, job.workers), Some(characters), None)
        } else {
            (characters, None, None)
        };
        let labels = job.sources.iter_mut().map(Source::take_labels).collect();
        Ok(Corpus {
            byte_maps,
            saved,
            words,
            is_divided: self.by_lines,
            ..job.corpus(self.kind, text, labels)
        })
    }

    /// The encoding of each input and the length of its mark, and a note if one defies the label.
    ///
    /// Legacy text beyond ASCII is hardly ever valid UTF-8 by chance. So an input that is, stays so.
    fn encodings(self, job: &Job<'_>, raw: &Raw) -> (Vec<(Encoding, usize)>, Option<String>) {
        let mut note = None;
        let encodings = job.sources.iter().zip(&raw.ranges).map(|(source, range)| {
            let (bytes, glance) = (&raw.letters.as_bytes()[range.clone()], &source.glance);
            if source.portion.is_some() {
                return (glance.encoding, 0);
            }
            let is_utf8 = matches!(glance.encoding, Encoding::Legacy(_))
                && !bytes.is_ascii()
                && str::from_utf8(bytes).is_ok();
            let encoding = if is_utf8 { Encoding::Utf8 } else { glance.encoding };
            note = note.take().or_else(|| self.note_on(source, encoding));
            (encoding, glance.mark_len)
        });
        (encodings.collect(), note)
    }

    fn note_on(self, source: &Source<'_>, encoding: Encoding) -> Option<String> {
        let is_defied = |&named: &Encoding| {
            named != encoding && source.glance.mark_len == 0 && source.known_len() != Some(0)
        };
        let named = self.encoding.filter(is_defied)?;
        Some(format!("{} is valid UTF-8, and is read as that and not as {named}", source.label))
    }
}
