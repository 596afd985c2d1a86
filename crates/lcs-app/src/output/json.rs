//! The `json` format. Keys may be added, but never removed or changed.

use std::io::{self, Write};

use lcs_io::{Kind, Place};
use serde::Serialize;
use serde_json::value::RawValue;

use super::site::{Site, Whereabouts};
use super::totals::Totals;

#[derive(Serialize)]
pub(super) struct JsonMatch<'a> {
    /// For a match of a query, the number of that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) index: Option<usize>,
    pub(super) length: u64,
    pub(super) text: Option<String>,
    pub(super) mismatches: &'a [u64],
    pub(super) occurrences: Vec<JsonOccurrence<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) source: Option<Box<RawValue>>,
}

#[derive(Serialize)]
pub(super) struct JsonOccurrence<'a> {
    string: usize,
    file: Option<&'a str>,
    record: Option<&'a str>,
    start: u64,
    end: u64,
    strand: char,
    #[serde(flatten)]
    place: Option<JsonPlace>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum JsonPlace {
    Text {
        line: u64,
        column: u64,
        byte_start: u64,
        byte_end: u64,
    },
    Document {
        #[serde(skip_serializing_if = "Option::is_none")]
        record_index: Option<usize>,
        line: u64,
        field: Option<String>,
        char_start: u64,
        char_end: u64,
    },
    Line {
        line: u64,
    },
    Record {
        record_index: usize,
    },
}

/// The keys that every answer starts with.
pub(super) fn open(kind: Kind, totals: &Totals, out: &mut impl Write) -> io::Result<()> {
    write!(out, r#"{{"kind":"{kind}","#)?;
    totals.masked.map_or(Ok(()), |masked| write!(out, r#""masked":{masked},"#))?;
    if !totals.written.is_empty() {
        write!(out, r#""written":{},"#, serde_json::to_string(&totals.written)?)?;
    }
    let searched = totals.searched.map(|searched| serde_json::to_string(&searched)).transpose()?;
    searched.map_or(Ok(()), |searched| write!(out, r#""searched":{searched},"#))
}

impl<'a> From<Site<'a>> for JsonOccurrence<'a> {
    fn from(site: Site<'a>) -> Self {
        let [start, end] = site.positions();
        Self {
            string: site.string,
            file: site.file,
            record: site.name,
            start,
            end,
            strand: site.sign(),
            place: match site.whereabouts {
                Whereabouts::Place(Place { line, column, bytes, .. }) => Some(JsonPlace::Text {
                    line,
                    column,
                    byte_start: bytes.start,
                    byte_end: bytes.end,
                }),
                Whereabouts::Document(field) => Some(JsonPlace::Document {
                    record_index: field.element,
                    line: field.line,
                    field: field.path,
                    char_start: field.characters.start,
                    char_end: field.characters.end,
                }),
                Whereabouts::Line(line) => Some(JsonPlace::Line { line }),
                Whereabouts::Record(record_index) | Whereabouts::Named(record_index) => {
                    Some(JsonPlace::Record { record_index })
                }
                Whereabouts::Evident => None,
            },
        }
    }
}
