//! GenBank and EMBL, which differ only in their keywords.
//!
//! ```text
//! LOCUS       pX  12 bp  DNA          ID   X01; SV 2; linear; DNA; 12 BP.
//! VERSION     X01.2                   AC   X01;
//! ORIGIN                              SQ   Sequence 12 BP;
//!         1 gattacagat ta                  gattacagat ta      12
//! //                                  //
//! ```

use crate::doubts::Doubt;
use crate::formats::streamed::{Parser, Sink};
use crate::labels::Label;
use crate::lines::{is_line_end, rest_of_line};
use crate::names::{self, MAX_NAME_LEN};
use crate::preview::{RELEASE_TITLE, stated_length};

pub(super) struct Keywords {
    first: &'static str,
    accession: &'static str,
    version: &'static str,
    letters: &'static str,
}

pub(super) const GENBANK: Keywords =
    Keywords { first: "LOCUS", accession: "ACCESSION", version: "VERSION", letters: "ORIGIN" };
pub(super) const EMBL: Keywords =
    Keywords { first: "ID", accession: "AC", version: "SV", letters: "SQ" };

/// This many bytes tell a line with a keyword from one of letters.
const TELLING_LEN: usize = 7;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// In the text with which the files of a release start.
    Title,
    BetweenRecords,
    Annotations,
    Letters,
    /// In annotations after the place of the letters.
    Trailer,
}

/// Where a name is from. A later variant is the better one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum NameRank {
    Locus,
    Accession,
    Versioned,
}

pub(super) struct FlatFile {
    keywords: &'static Keywords,
    state: State,
    /// The start of the current line, unless that is known to hold letters.
    line: Vec<u8>,
    name: (NameRank, Vec<u8>),
    /// Which part of its accession the record is, as it is added to the name.
    region: String,
    stated_len: Option<usize>,
    is_circular: bool,
    /// The sink's letters before this record.
    record_start: usize,
}

impl Parser for FlatFile {
    fn step(&mut self, sink: &mut Sink<'_>, bytes: &[u8]) -> Result<usize, String> {
        let could_be_keyword = !self.line.is_empty()
            || sink.is_at_line_start() && (bytes[0] == b'/' || bytes[0].is_ascii_alphabetic());
        if self.state == State::Letters && !could_be_keyword {
            let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
            return match digits {
                0 if is_line_end(bytes[0]) => Ok(1),
                0 => sink.push_letters(rest_of_line(bytes).0),
                _ => Ok(digits),
            };
        }
        let (line, has_ended) = rest_of_line(bytes);
        if self.state == State::Letters {
            let taken = line.len().min(TELLING_LEN - self.line.len());
            self.line.extend(&line[..taken]);
            let is_told = has_ended || self.line.len() == TELLING_LEN;
            if is_told {
                self.take_line_among_letters(sink)?;
            }
            return Ok(taken.max(1));
        }
        self.line.extend(line.iter().take(2 * MAX_NAME_LEN - self.line.len()));
        if has_ended && line.is_empty() {
            self.take_line(sink)?;
        }
        // A line is judged at its end, so that a fault is reported on that line.
        Ok(line.len().max(1))
    }

    fn finish(&mut self, sink: &mut Sink<'_>) -> Result<(), String> {
        if self.state == State::Letters {
            self.take_line_among_letters(sink)?;
        }
        self.take_line(sink)?;
        // With all its letters there, a record can do without its last line. But more may have followed.
        let is_complete = self.stated_len == Some(sink.len() - self.record_start);
        match self.state {
            State::Annotations | State::Trailer => Err(TRUNCATED.to_owned()),
            State::Letters if !is_complete => Err(TRUNCATED.to_owned()),
            State::Letters => {
                sink.doubt(Doubt::NotEnded, |name| {
                    format!("record {name} does not end with //, so the file may be truncated")
                });
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

const TRUNCATED: &str = "the file ends in the middle of a record";
const NOT_ENDED: &str = "a record starts before the one above has ended with //";

impl FlatFile {
    pub(super) fn new(keywords: &'static Keywords) -> Self {
        let (state, name) = (State::BetweenRecords, (NameRank::Locus, Vec::new()));
        Self {
            keywords,
            state,
            line: Vec::new(),
            name,
            region: String::new(),
            stated_len: None,
            is_circular: false,
            record_start: 0,
        }
    }

    /// Takes the first few bytes of a line that is neither indented nor numbered.
    fn take_line_among_letters(&mut self, sink: &mut Sink<'_>) -> Result<(), String> {
        let line = std::mem::take(&mut self.line);
        let starts_with = |keyword: &str| {
            line.starts_with(keyword.as_bytes()) && line.get(keyword.len()) == Some(&b' ')
        };
        if line.starts_with(b"//") {
            self.end_record(sink);
        } else if starts_with(self.keywords.first) {
            return Err(NOT_ENDED.to_owned());
        } else if starts_with("CONTIG") {
            self.state = State::Trailer;
        } else {
            sink.push_all_letters(&line)?;
        }
        Ok(())
    }

    fn take_line(&mut self, sink: &mut Sink<'_>) -> Result<(), String> {
        let line = std::mem::take(&mut self.line);
        let is_separator = |byte: &u8| byte.is_ascii_whitespace() || *byte == b';';
        let mut words = line.split(is_separator).filter(|word| !word.is_empty());
        let Some(keyword) = words.next() else { return Ok(()) };
        // An indented line goes on with an annotation, whatever its first word is.
        let is_free = !line[0].is_ascii_whitespace() || self.state == State::BetweenRecords;
        let is = |wanted: &str| is_free && keyword.eq_ignore_ascii_case(wanted.as_bytes());
        match self.state {
            State::Title | State::BetweenRecords if is(self.keywords.first) => {
                (self.state, self.stated_len) =
                    (State::Annotations, stated_length(&line).map(|stated| stated.0));
                self.name = (NameRank::Locus, words.next().unwrap_or_default().to_vec());
                self.region.clear();
                self.is_circular = words.clone().any(|word| word.eq_ignore_ascii_case(b"circular"));
                if let (Some(b"SV" | b"sv"), Some(version @ [b'0'..=b'9', ..])) =
                    (words.next(), words.next())
                {
                    self.name = (NameRank::Versioned, [&self.name.1, &b"."[..], version].concat());
                }
            }
            State::BetweenRecords if line.trim_ascii_end().ends_with(RELEASE_TITLE) => {
                self.state = State::Title
            }
            State::BetweenRecords if is("//") => {}
            State::BetweenRecords => {
                return Err(format!("expected a record that starts with {}", self.keywords.first));
            }
            State::Annotations | State::Trailer if is(self.keywords.first) => {
                return Err(NOT_ENDED.to_owned());
            }
            State::Annotations if is(self.keywords.accession) => {
                self.offer(NameRank::Accession, words.next());
                if let Some(region) = words.skip_while(|word| word != b"REGION:").nth(1) {
                    self.region = as_suffix(&String::from_utf8_lossy(region));
                }
            }
            State::Annotations if is(self.keywords.version) => {
                self.offer(NameRank::Versioned, words.next())
            }
            State::Annotations if is(self.keywords.letters) || is("//") => {
                self.name.1.extend(self.region.as_bytes());
                names::check_name(&self.name.1)?;
                sink.open_record(Label { name: Some(&self.name.1), line: None });
                (self.state, self.record_start) = (State::Letters, sink.len());
                if self.is_circular {
                    sink.doubt(Doubt::Circular, |name| {
                        format!("record {name} is circular, but is read as linear, so a match ends at its origin")
                    });
                }
                if is("//") {
                    self.end_record(sink);
                }
            }
            State::Trailer if is("//") => self.end_record(sink),
            _ => {}
        }
        Ok(())
    }

    /// Takes `name` if it is better than the one so far. Programs that have no accession write a
    /// placeholder, which does not count.
    fn offer(&mut self, rank: NameRank, name: Option<&[u8]>) {
        let is_real = |name: &&[u8]| {
            !matches!(
                *name,
                b"." | b"*" | b"XXX" | b"unknown" | [b'<', ..] | [b'G', b'I', b':', ..]
            )
        };
        if let Some(name) = name.filter(is_real).filter(|_| rank > self.name.0) {
            self.name = (rank, name.to_vec());
        }
    }

    fn end_record(&mut self, sink: &mut Sink<'_>) {
        self.state = State::BetweenRecords;
        match (sink.len() - self.record_start, self.stated_len) {
            (len, Some(stated)) if len == stated => {}
            (0, _) => sink.doubt(Doubt::NoSequence, |name| {
                format!("record {name} has no sequence, and so matches nothing")
            }),
            (len, Some(stated)) => sink.doubt(Doubt::OtherLength, |name| {
                format!("record {name} has {len} letters, but says that it has {stated}")
            }),
            (_, None) => {}
        }
    }
}

/// `1001..2000` or `complement(1001..2000)`, as NCBI writes it after a name in FASTA.
fn as_suffix(region: &str) -> String {
    let turned = region.strip_prefix("complement(").and_then(|rest| rest.strip_suffix(')'));
    match turned.and_then(|span| span.split_once("..")) {
        Some((start, end)) => format!(":c{end}-{start}"),
        None => format!(":{}", region.replace("..", "-")),
    }
}
