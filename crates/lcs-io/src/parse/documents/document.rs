//! From the strings of one document to records.

use packed_text::TextBuilder;

use crate::error::Error;
use crate::json::{Misfit, Selection, Tree, Wanted};
use crate::parse::labels::Label;
use crate::parse::rows_of_tokens::{no_token, push_values, tokens};
use crate::parse::sink::Sink;
use crate::preview::Container;

/// Adds the named fields of an object, which has this `tree` and is written as `json`.
pub(super) fn push_object(
    sink: &mut Sink<'_>,
    selection: &mut Selection,
    (tree, json): (&Tree, &[u8]),
    label: Label<'_>,
) -> Result<(), Error> {
    let (fields, line) = (&sink.plan.options.fields, label.line.unwrap_or_default());
    let wanted = if sink.plan.has_lists(sink.source) { Wanted::Tokens } else { Wanted::Strings };
    match selection.select(tree, json, fields, wanted) {
        Ok(()) => push(
            sink,
            Label { name: Some(Selection::id(tree, json)), ..label },
            selection.strings(tree, json),
        ),
        Err(Misfit::NoField) => Err(no_field(sink, line, &tree.list_keys())),
        Err(Misfit::Other(cause)) => Err(Error::at_line(&sink.source.label, line, cause)),
    }
}

pub(super) fn no_field(sink: &Sink<'_>, line: usize, keys: &str) -> Error {
    let named = Vec::from_iter(sink.plan.options.fields.iter().map(|field| format!("\"{field}\"")))
        .join(" or ");
    Error::at_line(
        &sink.source.label,
        line,
        format!("no field {named}; its fields are {keys}; add one of those with --field"),
    )
}

/// Adds a document whose `strings` have paths. With none, it is one empty record.
pub(super) fn push<'s>(
    sink: &mut Sink<'_>,
    label: Label<'_>,
    mut strings: impl Iterator<Item = (&'s [u8], &'s [u8])>,
) -> Result<(), Error> {
    sink.open_record(label)?;
    for (index, (path, content)) in
        [strings.next().unwrap_or_default()].into_iter().chain(strings).enumerate()
    {
        if index > 0 {
            sink.part.text.end_record();
        }
        let labels = &mut sink.part.labels;
        labels.documents.push(labels.starts.len() - 1);
        labels.paths.push(path);
        push_string(sink, content, label.line.unwrap_or_default())?;
    }
    Ok(())
}

pub(super) fn push_string(sink: &mut Sink<'_>, content: &[u8], line: usize) -> Result<(), Error> {
    let (plan, source) = (sink.plan, sink.source);
    let fault = |cause| Error::at_line(&source.label, line, cause);
    match plan.kind.token_bytes() {
        _ if plan.has_lists(source) => sink.push(&integers(content).map_err(fault)?, push_values),
        Some(width @ 2..) => plan
            .tokens_in(source, content.len())
            .and_then(|_| sink.push(&tokens(content, width), push_values)),
        None if plan.kind.is_sequences() => {
            let mut gap = 0;
            for word in content.split(u8::is_ascii_whitespace) {
                // Each character that is skipped shifts the offsets of the letters after it.
                if !word.is_empty() && source.container != Some(Container::Strings) {
                    sink.part.skipped.extend(std::iter::repeat_n(
                        sink.part.text.len(),
                        std::mem::take(&mut gap),
                    ));
                }
                gap += 1;
                if let rest @ [_, ..] = &word[sink.push_letters(word)?..] {
                    return Err(fault(sink.explain(rest)));
                }
            }
            Ok(())
        }
        _ => sink.push(content, TextBuilder::push_codes),
    }
}

/// The values of a list of integers in JSON, or none for a document that has no list.
fn integers(list: &[u8]) -> Result<Vec<i64>, String> {
    let [b'[', inside @ .., b']'] = list else { return Ok(Vec::new()) };
    let value = |digits: &[u8]| {
        let digits = String::from_utf8_lossy(digits.trim_ascii());
        let value = digits.parse().ok().filter(|&value: &i64| value <= u32::MAX.into());
        value.ok_or_else(|| no_token(format!("'{digits:.30}'")))
    };
    inside.split(|&byte| byte == b',').map(value).collect()
}
