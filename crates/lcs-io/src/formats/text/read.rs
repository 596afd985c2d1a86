//! The way from the sources to text.

use std::ops::Range;

use packed_text::PackedText;

use super::batches::Batches;
use super::collection::Collection;
use super::fold::fold_case;
use super::records::Division;
use super::survey::{Strays, Survey};
use crate::byte_map::ByteMap;
use crate::corpus::Corpus;
use crate::doubts::Doubt;
use crate::encoding::{self, CutRule, Encoding};
use crate::error::Error;
use crate::formats::format::{Batching, Consumer, Format};
use crate::formats::job::{BYTES_PER_RANGE, Job};
use crate::formats::narrow;
use crate::formats::raw::{self, Raw};
use crate::kind::Kind;
use crate::labels::Labels;
use crate::source::{Cutter, Source};
use crate::words;

/// The bytes of text are held beside its words, or beside wider letters if it has many scripts.
const PEAK_PER_BYTE: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct Text {
    /// Text, lines or words.
    pub(crate) kind: Kind,
    pub(crate) by_lines: bool,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) ignore_case: bool,
}

impl Format for Text {
    fn read(&self, job: &mut Job<'_>) -> Result<Corpus, Error> {
        let is_one_of_many = |source: &Source<'_>| source.container.is_some() || source.is_optional;
        let may_grow = self.kind == Kind::Words || job.sources.iter().any(is_one_of_many);
        let len: usize = job.sources.iter().filter_map(Source::likely_len).sum();
        job.limit.expect(if may_grow { PEAK_PER_BYTE * len } else { 0 });
        let decoded = job.workers.map(
            job.sources.iter_mut().filter(|source| source.container.is_some()).collect(),
            |source| {
                let decoded = Collection::new(source, self.keeps_returns()).take_all();
                decoded.map(|decoded| *source = decoded)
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
        let encodings = encodings(job, &raw);
        let (bytes, plain_pages) = (raw.letters.as_bytes(), std::mem::take(&mut raw.plain_pages));
        let survey = Survey::of(
            bytes,
            &raw.ranges,
            plain_pages,
            encodings,
            job.sources.iter().map(|source| self.keeps_returns() || source.is_verbatim),
            job.workers,
        );
        self.convert(job, raw, survey)
    }

    fn stream(
        &self,
        job: &Job<'_>,
        batching: Batching<'_>,
        consume: Consumer<'_>,
    ) -> Result<(), Error> {
        let (len, rule) = match self.kind {
            _ if batching.keeps_records && self.by_lines => (batching.len, CutRule::BETWEEN_LINES),
            _ if batching.keeps_records => (usize::MAX, CutRule::ANYWHERE),
            Kind::Words => (batching.len, words::BETWEEN_WORDS),
            _ => (batching.len, CutRule::ANYWHERE),
        };
        let mut batches = Batches {
            format: self,
            most: batching.len,
            cutter: Cutter { len, rule },
            by_lines: self.by_lines,
            keeps_returns: self.keeps_returns(),
            piece_len: job.piece_len,
            consume,
            portions: Vec::new(),
            weight: 0,
        };
        for source in batching.sources {
            let added = match source.container {
                Some(_) => batches.add_documents(source),
                None => batches.add_text(source),
            };
            source.check_unchanged().and(added)?;
        }
        batches.finish()
    }
}

impl Text {
    /// A passage of words is shown with the line ends that it was saved with.
    fn keeps_returns(self) -> bool {
        self.kind == Kind::Words
    }

    fn convert(self, job: &mut Job<'_>, raw: Raw, survey: Survey) -> Result<Corpus, Error> {
        job.claim(survey.conversion_bytes())?;
        let findings = Vec::from_iter(survey.findings());
        let (alphabet, letters, byte_maps) = survey.convert(raw.letters, job.workers);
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
            let (text, words) =
                words::number(&characters, job.workers, job.piece_len, job.limit, job.largest())?;
            (text, Some(characters), Some(words))
        } else if self.ignore_case {
            job.claim(characters.letters().as_bytes().len())?;
            (fold_case(&characters, job.workers), Some(characters), None)
        } else {
            (characters, None, None)
        };
        let labels =
            job.sources.iter_mut().zip(findings).map(|(source, found)| self.labels(source, found));
        let labels = labels.collect();
        Ok(Corpus {
            byte_maps,
            saved,
            words,
            is_divided: self.by_lines,
            ..job.corpus(self.kind, text, labels)
        })
    }

    /// Those of its documents, or else the doubts about its encoding.
    fn labels(
        self,
        source: &mut Source<'_>,
        (encoding, strays): (Encoding, Option<Strays>),
    ) -> Labels {
        if source.documents().is_some() {
            return source.take_labels();
        }
        let (mut labels, file) = (Labels::default(), &source.label);
        if let Some(strays) = strays {
            let line = source.start().lines as usize + strays.line;
            labels.doubts.add_strays(strays.count, file, line, strays.first);
        }
        if let Some(named) = self.encoding
            && named != encoding
            && source.preview.mark_len == 0
            && source.preview.has_content
        {
            let note = || format!("{file} is valid UTF-8, and is read as that and not as {named}");
            labels.doubts.add(Doubt::OtherEncoding, note);
        }
        labels
    }
}

/// The encoding of each source, and the length of its mark.
fn encodings(job: &Job<'_>, raw: &Raw) -> Vec<(Encoding, usize)> {
    let of_source = |(source, range): (&Source<'_>, &Range<usize>)| {
        let bytes = &raw.letters.as_bytes()[range.clone()];
        match source.preview.encoding {
            encoding if source.portion.is_some() => (encoding, 0),
            Encoding::Legacy(_) if encoding::is_evidently_utf8(bytes) => (Encoding::Utf8, 0),
            encoding => (encoding, source.preview.mark_len),
        }
    };
    job.sources.iter().zip(&raw.ranges).map(of_source).collect()
}
