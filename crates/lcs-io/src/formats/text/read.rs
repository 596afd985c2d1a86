//! The way from the sources to text, or to bytes if they are none.

use packed_text::{Layout, PackedText};

use super::fold::fold_case;
use super::records::records_of;
use super::survey::{Invalid, Survey};
use crate::byte_map::ByteMap;
use crate::corpus::Corpus;
use crate::encoding::Encoding;
use crate::error::{Error, ErrorKind};
use crate::formats::format::{BYTES_PER_RANGE, Format, Job};
use crate::formats::narrow;
use crate::formats::raw::{self, Raw};
use crate::formats::tokens::Tokens;
use crate::kind::Kind;

#[derive(Clone, Copy)]
pub(crate) struct Text {
    /// Text or lines. If neither was chosen, inputs that are not text are compared as bytes.
    pub(crate) chosen: Option<Kind>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) ignore_case: bool,
}

impl Format for Text {
    fn read(&self, job: &mut Job<'_>) -> Result<Corpus, Error> {
        let kind = self.chosen.unwrap_or(Kind::Text);
        if let Some((file, label)) = job
            .sources
            .iter()
            .find_map(|source| Some((&source.label, source.glance.unmarked_utf16?)))
        {
            let guess = format!("{file} looks like UTF-16 without a byte-order mark");
            if !self.may_be_bytes() {
                let message = format!("{guess}; name its encoding with --encoding {label}");
                return Err(Error::new(ErrorKind::Malformed, message).about(file));
            }
            let note = format!(
                "{guess}, so all inputs are compared as bytes; for text, add --encoding {label}"
            );
            return Ok(Corpus { notes: vec![note], ..Tokens(Kind::Bytes).read(job)? });
        }
        if self.is_plain()
            && let Some(text) = narrow::read(job, kind)?
        {
            let byte_maps = text
                .layout()
                .records()
                .iter()
                .map(|record| ByteMap::new(record.start, 0, 1))
                .collect();
            return Ok(Corpus { byte_maps, ..job.corpus(kind, text) });
        }

        let mut raw = raw::read(job, kind)?;
        let (encodings, note) = self.encodings(job, &raw);
        let plain_pages = std::mem::take(&mut raw.plain_pages);
        let survey = match Survey::of(
            raw.letters.as_bytes(),
            &raw.ranges,
            plain_pages,
            encodings,
            job.workers,
        ) {
            Ok(survey) => survey,
            Err(invalid) => return self.as_bytes(job, raw, invalid),
        };
        job.claim(survey.conversion_bytes())?;
        let (alphabet, letters, byte_maps) = survey.convert(raw.letters, job.workers);
        let claim =
            |records| job.claim(BYTES_PER_RANGE * records * (1 + usize::from(self.ignore_case)));
        let (records, string_ends) = records_of(&letters, &byte_maps, kind == Kind::Lines, claim)?;
        let text =
            PackedText::new(alphabet, letters, Layout::new(records, &string_ends, Vec::new()));
        let (text, unfolded) = if self.ignore_case {
            job.claim(text.letters().as_bytes().len())?;
            (fold_case(&text, job.workers), Some(text))
        } else {
            (text, None)
        };
        Ok(Corpus { byte_maps, unfolded, notes: Vec::from_iter(note), ..job.corpus(kind, text) })
    }
}

impl Text {
    fn is_plain(self) -> bool {
        self.chosen != Some(Kind::Lines) && self.encoding.is_none() && !self.ignore_case
    }

    fn may_be_bytes(self) -> bool {
        self.is_plain() && self.chosen.is_none()
    }

    /// The encoding of each input and the length of its mark, and a note if one defies the label.
    ///
    /// Legacy text beyond ASCII is hardly ever valid UTF-8 by chance. So an input that is, stays so.
    fn encodings(self, job: &Job<'_>, raw: &Raw) -> (Vec<(Encoding, usize)>, Option<String>) {
        let mut note = None;
        let encodings = job.sources.iter().zip(&raw.ranges).map(|(source, range)| {
            let (bytes, glance) = (&raw.letters.as_bytes()[range.clone()], &source.glance);
            let is_utf8 = matches!(glance.encoding, Encoding::Legacy(_))
                && !bytes.is_ascii()
                && str::from_utf8(bytes).is_ok();
            let encoding = if is_utf8 { Encoding::Utf8 } else { glance.encoding };
            if let Some(named) =
                self.encoding.filter(|&named| named != encoding && glance.mark_len == 0)
            {
                note.get_or_insert_with(|| {
                    format!(
                        "{} is valid UTF-8, and is read as that and not as {named}",
                        source.label
                    )
                });
            }
            (encoding, glance.mark_len)
        });
        (encodings.collect(), note)
    }

    /// What becomes of inputs of which one is not valid.
    fn as_bytes(
        self,
        job: &Job<'_>,
        raw: Raw,
        Invalid { input, encoding, line, byte }: Invalid,
    ) -> Result<Corpus, Error> {
        let (file, cause) =
            (&job.sources[input].label, format!("not valid {encoding} at byte {byte}"));
        if !self.may_be_bytes() {
            let dropped = match (self.ignore_case, self.encoding) {
                (true, Some(_)) => " without -i and --encoding",
                (true, None) => " without -i",
                (false, Some(_)) => " without --encoding",
                (false, None) => "",
            };
            let advice = format!("name its encoding with --encoding, or use --as bytes{dropped}");
            return Err(Error::at_line(file, line, format!("{cause}; {advice}")));
        }
        // Only a file that is binary from its start settles the kind beyond doubt.
        let is_doubtful = job
            .sources
            .iter()
            .all(|source| source.glance.is_textual && source.glance.foreign.is_none());
        let note = format!(
            "{file} is {cause}, so all inputs are compared as bytes; for text, name its encoding with --encoding"
        );
        Ok(Corpus {
            notes: Vec::from_iter(is_doubtful.then_some(note)),
            ..Tokens(Kind::Bytes).corpus_of(job, raw)
        })
    }
}
