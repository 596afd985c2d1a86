//! JSON Lines: an object on each line, of which one field is the text.
//!
//! The best field and the `id` may come last, so a line is held until it has ended.

use std::borrow::Cow;

use super::json_object::{Object, Value};
use crate::encoding::{self, Encoding};
use crate::error::Error;
use crate::labels::Document;
use crate::lines::{LineCounter, rest_of_line};
use crate::names;
use crate::source::Source;

/// No data is nested deeper, and most programs could not read it back.
const MAX_DEPTH: usize = 1000;

/// Hands the document of each line that is not blank to `consume`.
pub(super) fn for_each_document(
    source: &Source<'_>,
    fields: &[String],
    mut consume: impl FnMut(Document<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut object = Object::default();
    let mut take = |bytes: &[u8], line: usize| {
        if bytes.trim_ascii_start().is_empty() {
            return Ok(());
        }
        let fault = |cause| Error::at_line(&source.label, line, cause);
        let json = decode(bytes, source.glance.encoding).map_err(fault)?;
        object.parse(&json).map_err(|cause| fault(format!("not an object of JSON: {cause}")))?;
        consume(document(&object, &json, fields, line).map_err(fault)?)
    };
    let (mut begun, mut held, mut lines) =
        (Vec::new(), source.limit.loan_of_unknown_size(), LineCounter::default());
    source.for_each_bytewise_block(|mut block| {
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

fn document<'a>(
    object: &'a Object,
    json: &'a str,
    fields: &[String],
    line: usize,
) -> Result<Document<'a>, String> {
    if object
        .members(json)
        .any(|[_, value]| matches!(value, Value::Other(value) if is_too_deep(value)))
    {
        return Err(format!("the JSON is nested more than {MAX_DEPTH} levels deep"));
    }
    // Of two members with one name, the later counts. A null is as good as no member.
    let get = |name: &str| {
        let [_, value] =
            object.members(json).rfind(|[key, _]| *key == Value::String(name.as_bytes()))?;
        Some(value).filter(|&value| value != Value::Other("null"))
    };
    let Some((field, value)) = fields.iter().find_map(|field| Some((field, get(field)?))) else {
        let had = object.members(json).take(10).filter_map(|[key, _]| match key {
            Value::String(key) => Some(format!(
                "\"{}\"",
                String::from_iter(String::from_utf8_lossy(key).chars().take(60))
            )),
            _ => None,
        });
        let (had, wanted) = (
            Vec::from_iter(had),
            Vec::from_iter(fields.iter().map(|field| format!("\"{field}\""))),
        );
        let had = if had.is_empty() { "none".to_owned() } else { had.join(", ") };
        return Err(format!("no field {} with a value; its fields are {had}", wanted.join(" or ")));
    };
    let invalid = |field: &str| {
        format!("the field \"{field}\" is not valid Unicode: it has half of a surrogate pair")
    };
    let text = match value {
        Value::String(text) => text.into(),
        Value::BrokenString => return Err(invalid(field)),
        Value::Other(_) => return Err(format!("the field \"{field}\" is not a string")),
    };
    let id = match get("id") {
        Some(Value::String(id)) => id,
        Some(Value::BrokenString) => return Err(invalid("id")),
        Some(Value::Other(id)) => id.as_bytes(),
        None => b"",
    };
    names::check_name(id)?;
    Ok(Document { text, id, line })
}

/// `value` is valid JSON.
fn is_too_deep(value: &str) -> bool {
    if value.len() <= 2 * MAX_DEPTH {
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
