//! The path that each kind of input takes to a corpus.

use packed_text::workers::Workers;
use packed_text::{Alphabet, Layout, PackedText};

use super::Reader;
use crate::corpus::File;
use crate::memory_limit::MemoryLimit;
use crate::names::Names;
use crate::raw::{self, Raw};
use crate::sequence::SequenceReader;
use crate::source::Source;
use crate::text::{self, ByteMap, Encoding, Invalid, Survey};
use crate::{Corpus, Error, Kind, narrow};

/// Each piece of a file costs a few system calls, which show below the first size. Above the second,
/// its letters have left the cache by the time that they are added to the text.
const PIECE_LEN: std::ops::RangeInclusive<usize> = 512 << 10..=2 << 20;
/// So many pieces for each thread even out their loads.
const PIECES_PER_THREAD: usize = 16;

/// One call of [`Reader::read`].
pub(super) struct Job<'a> {
    reader: &'a Reader,
    limit: MemoryLimit,
    workers: Workers,
    /// The bytes in all inputs, as far as they are known.
    size: usize,
}

impl<'a> Job<'a> {
    pub(super) fn new(reader: &'a Reader, sources: &[Source<'_>]) -> Self {
        // A stream of unknown length is taken to be worth a thread.
        let size =
            sources.iter().map(|source| source.known_len().unwrap_or(*PIECE_LEN.start())).sum();
        Self {
            reader,
            limit: MemoryLimit::new(reader.max_memory),
            workers: Workers::for_letters(size),
            size,
        }
    }

    pub(super) fn sequences(
        &self,
        sources: &mut [Source<'_>],
        kind: Kind,
    ) -> Result<Corpus, Error> {
        for source in sources.iter_mut() {
            let (encoding, mark) = Encoding::of(source.head(), self.reader.encoding);
            if encoding.is_wide() {
                let bytes = raw::read(
                    std::slice::from_ref(source),
                    Kind::Bytes,
                    &self.limit,
                    Workers::Inline,
                )?
                .letters;
                let (utf8, is_valid) = text::to_utf8(&bytes.as_bytes()[mark..], encoding);
                if !is_valid {
                    let line = 1 + memchr::memchr_iter(b'\n', &utf8).count();
                    return Err(Error::at_line(
                        &source.label,
                        line,
                        format!("not valid {encoding}"),
                    ));
                }
                source.replace_content(utf8);
            }
        }
        let even_share = (self.size / self.workers.count() / PIECES_PER_THREAD)
            .clamp(*PIECE_LEN.start(), *PIECE_LEN.end());
        let piece_len = self.reader.piece_len.unwrap_or(even_share);
        let (text, names) =
            SequenceReader::new(kind, &self.limit).read(sources, piece_len, self.workers)?;
        let mut corpus = corpus(sources, kind, text);
        corpus.files.iter_mut().zip(names).for_each(|(file, names)| file.record_names = names);
        Ok(corpus)
    }

    pub(super) fn tokens(&self, sources: &[Source<'_>], kind: Kind) -> Result<Corpus, Error> {
        let options = [
            ("--ignore-case", self.reader.ignore_case),
            ("--encoding", self.reader.encoding.is_some()),
        ];
        if let Some((option, _)) = options.into_iter().find(|&(_, is_set)| is_set) {
            return Err(Error::new(format!("{option} applies to text, not to --as {kind}")));
        }
        if kind == Kind::Bytes
            && let Some(text) = narrow::read(sources, kind, &self.limit, self.workers)?
        {
            return Ok(corpus(sources, kind, text));
        }
        let Raw { letters, ranges, .. } = raw::read(sources, kind, &self.limit, self.workers)?;
        let text = PackedText::new(
            Alphabet::identity(letters.width()),
            letters,
            Layout::of_records(ranges),
        );
        Ok(corpus(sources, kind, text))
    }

    /// With no `chosen` kind, inputs that are not text are compared as bytes.
    pub(super) fn text(
        &self,
        sources: &[Source<'_>],
        chosen: Option<Kind>,
    ) -> Result<Corpus, Error> {
        let Reader { encoding, ignore_case, .. } = *self.reader;
        let kind = chosen.unwrap_or(Kind::Text);
        let is_default = kind == Kind::Text && encoding.is_none() && !ignore_case;
        let may_be_bytes = is_default && chosen.is_none();
        let unmarked = sources
            .iter()
            .filter(|source| encoding.is_none() && Encoding::of(source.head(), None).1 == 0);
        let mut guesses = unmarked
            .filter_map(|source| Some((&source.label, text::looks_like_utf16(source.head())?)));
        if let Some((file, label)) = guesses.next() {
            let guess = format!("{file} looks like UTF-16 without a byte-order mark");
            if !may_be_bytes {
                return Err(Error::new(format!(
                    "{guess}; name its encoding with --encoding {label}"
                )));
            }
            let notes = vec![format!(
                "{guess}, so all inputs are compared as bytes; for text, add --encoding {label}"
            )];
            return Ok(Corpus { notes, ..self.tokens(sources, Kind::Bytes)? });
        }
        if is_default && let Some(text) = narrow::read(sources, kind, &self.limit, self.workers)? {
            let byte_maps = text
                .layout()
                .records()
                .iter()
                .map(|record| ByteMap::new(record.start, 0, 1))
                .collect();
            return Ok(Corpus { byte_maps, ..corpus(sources, kind, text) });
        }

        let Raw { letters, ranges, plain_pages } =
            raw::read(sources, kind, &self.limit, self.workers)?;
        let survey = match Survey::of(
            letters.as_bytes(),
            &ranges,
            plain_pages,
            encoding,
            self.workers,
        ) {
            Ok(survey) => survey,
            Err(Invalid { input, encoding, line, byte }) => {
                let file = &sources[input].label;
                let cause = format!("not valid {encoding} at byte {byte}");
                if !may_be_bytes {
                    return Err(Error::at_line(
                        file,
                        line,
                        format!("{cause}; name its encoding with --encoding, or use --as bytes"),
                    ));
                }
                // Only a file that is binary from its start settles the kind beyond doubt.
                let is_textual = |source: &Source<'_>| {
                    Encoding::of(source.head(), None).1 > 0
                        || text::looks_like_legacy_text(source.head())
                };
                let note = format!(
                    "{file} is {cause}, so all inputs are compared as bytes; for text, name its encoding with --encoding"
                );
                let notes = Vec::from_iter(sources.iter().all(is_textual).then_some(note));
                let text =
                    PackedText::new(Alphabet::identity(8), letters, Layout::of_records(ranges));
                return Ok(Corpus { notes, ..corpus(sources, Kind::Bytes, text) });
            }
        };
        let copies = usize::from(ignore_case) + 1;
        let extra =
            if survey.token_bytes() > 1 { copies * survey.token_bytes() } else { copies - 1 };
        if let Some(largest) = sources.iter().zip(&ranges).max_by_key(|(_, range)| range.len()) {
            self.limit.claim(&largest.0.label, extra * letters.len())?;
        }
        let (text, byte_maps) = survey.convert(letters, kind == Kind::Lines, self.workers);
        let (text, unfolded) =
            if ignore_case { (text::fold_case(&text), Some(text)) } else { (text, None) };
        Ok(Corpus { byte_maps, unfolded, ..corpus(sources, kind, text) })
    }
}

/// A corpus with nothing but the text, in which each source is one string.
fn corpus(sources: &[Source<'_>], kind: Kind, text: PackedText) -> Corpus {
    let files = sources.iter().enumerate().map(|(string, source)| File {
        name: (!source.is_literal).then(|| source.label.clone()),
        first_record: text.layout().records_of(string).start,
        record_names: Names::default(),
    });
    Corpus {
        kind,
        files: files.collect(),
        text,
        unfolded: None,
        byte_maps: Vec::new(),
        notes: Vec::new(),
    }
}
