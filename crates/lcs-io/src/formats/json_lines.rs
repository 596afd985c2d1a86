//! JSON Lines: an object on each line, of which one field is the text.
//!
//! The best field and the `id` may come last, so a line is held until it has ended.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::encoding::{self, Encoding};
use crate::error::Error;
use crate::labels::Label;
use crate::lines::{LineCounter, rest_of_line};
use crate::names;
use crate::source::Source;

/// No data is nested deeper, and most programs could not read it back.
const MAX_DEPTH: usize = 1000;

pub(super) struct Document<'a> {
    pub(super) text: Cow<'a, str>,
    /// Empty if there is none.
    id: Cow<'a, str>,
    pub(super) line: usize,
}

impl Document<'_> {
    pub(super) fn label(&self) -> Label<'_> {
        Label { name: Some(self.id.as_bytes()), line: Some(self.line) }
    }
}

/// Hands the document of each line that is not blank to `consume`.
pub(super) fn for_each_document(
    source: &Source<'_>,
    mut consume: impl FnMut(Document<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let fields = source.fields.unwrap_or_default();
    let mut take = |bytes: &[u8], line: usize| {
        if bytes.trim_ascii_start().is_empty() {
            return Ok(());
        }
        let fault = |cause| Error::at_line(&source.label, line, cause);
        let json = decode(bytes, source.glance.encoding).map_err(fault)?;
        consume(parse(&json, fields, line).map_err(fault)?)
    };
    let (mut begun, mut held, mut lines) =
        (Vec::new(), source.limit.loan_of_unknown_size(), LineCounter::default());
    source.for_each_narrow_block(|mut block| {
        while !block.is_empty() {
            let (part, has_ended) = rest_of_line(block);
            if has_ended && begun.is_empty() {
                take(part, lines.line())?;
            } else {
                // The decoded text may take as much again.
                let capacity = begun.capacity();
                begun.extend(part);
                held.grow(&source.label, 2 * (begun.capacity() - capacity))?;
                if has_ended {
                    take(&begun, lines.line())?;
                    begun.clear();
                }
            }
            let taken = part.len() + usize::from(has_ended);
            lines.add(&block[taken.saturating_sub(2)..taken]);
            block = &block[taken..];
        }
        Ok::<_, Error>(())
    })?;
    take(&begun, lines.line())
}

/// JSON is UTF-8. Only a line that is not can be in the legacy encoding that the user has named.
fn decode(line: &[u8], encoding: Encoding) -> Result<Cow<'_, str>, String> {
    let legacy = || match (encoding, encoding::to_utf8(line, encoding)) {
        (Encoding::Legacy(_), (utf8, true)) => String::from_utf8(utf8).ok().map(Cow::Owned),
        _ => None,
    };
    let decoded = str::from_utf8(line).ok().map(Cow::Borrowed).or_else(legacy);
    decoded.ok_or_else(|| format!("not valid {encoding}; name its encoding with --encoding"))
}

fn parse<'a>(json: &'a str, fields: &[String], line: usize) -> Result<Document<'a>, String> {
    let mut parser = serde_json::Deserializer::from_str(json);
    let members =
        parser.deserialize_map(Members).and_then(|members| parser.end().map(|()| members));
    let members = members.map_err(|error| {
        format!("not an object of JSON: {} at column {}", cause_of(&error), error.column())
    })?;
    if members.iter().any(|(_, value)| is_too_deep(value.get())) {
        return Err(format!("the JSON is nested more than {MAX_DEPTH} levels deep"));
    }
    // Of two members with one name, the later counts. A null is as good as no member.
    let get = |name: &str| {
        let is_named = |key: &RawValue| string_of(key.get()).is_ok_and(|key| key == name);
        let (_, value) = members.iter().rfind(|(key, _)| is_named(key))?;
        Some(value.get()).filter(|&value| value != "null")
    };
    let Some((field, value)) = fields.iter().find_map(|field| Some((field, get(field)?))) else {
        let had = Vec::from_iter(members.iter().take(10).map(|(key, _)| shortened(key.get())));
        let wanted = Vec::from_iter(fields.iter().map(|field| format!("\"{field}\"")));
        let had = if had.is_empty() { "none".to_owned() } else { had.join(", ") };
        return Err(format!("no field {} with a value; its fields are {had}", wanted.join(" or ")));
    };
    if !value.starts_with('"') {
        return Err(format!("the field \"{field}\" is not a string"));
    }
    let invalid =
        |field: &str, cause| format!("the field \"{field}\" is not valid Unicode: {cause}");
    let id = match get("id") {
        Some(id) if id.starts_with('"') => string_of(id).map_err(|cause| invalid("id", cause))?,
        other => other.unwrap_or_default().into(),
    };
    names::check_name(id.as_bytes())?;
    Ok(Document { text: string_of(value).map_err(|cause| invalid(field, cause))?, id, line })
}

/// What a string in quotes stands for.
fn string_of(quoted: &str) -> Result<Cow<'_, str>, String> {
    if memchr::memchr(b'\\', quoted.as_bytes()).is_none() {
        return Ok(quoted[1..quoted.len() - 1].into());
    }
    serde_json::from_str(quoted).map(Cow::Owned).map_err(|error| cause_of(&error))
}

/// The parser's words, without its idea of the line.
fn cause_of(error: &serde_json::Error) -> String {
    let message = error.to_string();
    shortened(message.rsplit_once(" at line ").map_or(&message, |(cause, _)| cause))
}

fn shortened(text: &str) -> String {
    text.chars().take(60).collect()
}

/// `value` is valid JSON.
fn is_too_deep(value: &str) -> bool {
    if value.len() <= 2 * MAX_DEPTH || value.starts_with('"') {
        return false;
    }
    let (mut bytes, mut depth, mut is_quoted) = (value.bytes(), 0, false);
    while let Some(byte) = bytes.next().filter(|_| depth <= MAX_DEPTH) {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b'\\' => _ = bytes.next(),
            b'[' | b'{' if !is_quoted => depth += 1,
            b']' | b'}' if !is_quoted => depth -= 1,
            _ => {}
        }
    }
    depth > MAX_DEPTH
}

/// Gives the keys and values of an object, checked but not decoded.
struct Members;

impl<'a> Visitor<'a> for Members {
    type Value = Vec<(&'a RawValue, &'a RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
