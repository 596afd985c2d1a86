//! Containers: JSON and given strings. Their documents come whole, and can be read as any kind.

use crate::error::Error;
use crate::json::{Misfit, Object, Selection, Series, Tree, Wanted};
use crate::labels::{Document, Field};
use crate::names;
use crate::source::{Container, Source};

/// So much JSON without a line end is parsed all the same, since an array may be one line.
const LONG_LINE: usize = 1 << 20;

/// Hands each document of `source` to `consume`, if it is a container.
pub(super) fn for_each(
    source: &Source<'_>,
    wanted: Wanted,
    mut consume: impl FnMut(Document<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    match source.container {
        Some(Container::Json(fields)) => {
            let mut selection = Selection::default();
            for_each_object(source, |tree, object| {
                let fault = |cause| Error::at_line(&source.label, object.line, cause);
                let selected = selection.select(tree, object, fields, wanted);
                selected.map_err(|misfit| fault(explain(misfit, tree, fields)))?;
                let document = document(&selection, tree, object);
                names::check_name(document.id).map_err(fault)?;
                consume(document).map(|()| selection.heap_size())
            })
        }
        Some(Container::Strings(strings)) => {
            strings.contents.iter().zip(strings.names.iter()).zip(strings.first..).try_for_each(
                |((content, id), line)| {
                    consume(Document {
                        strings: vec![Field { path: None, content }],
                        id,
                        line,
                        is_in_array: false,
                    })
                },
            )
        }
        None => Ok(()),
    }
}

/// `consume` returns the bytes that it has needed for an object.
fn for_each_object(
    source: &Source<'_>,
    mut consume: impl FnMut(&Tree, Object<'_>) -> Result<usize, Error>,
) -> Result<(), Error> {
    let (mut series, mut held, mut most) =
        (Series::default(), source.limit.loan_of_unknown_size(), 0);
    // Takes the whole objects of `json`, and returns the length of the rest.
    let mut take = |mut json: &[u8], is_last: bool| {
        let mut used = 0;
        while let Some(object) = series.next(&source.label, &mut json, is_last)? {
            used = used.max(consume(&series.tree, object)? + series.tree.heap_size());
        }
        held.grow(&source.label, used.saturating_sub(most))?;
        most = most.max(used);
        Ok::<_, Error>(json.len())
    };
    // An object that is cut off must be parsed again. So the text is taken up to a line end, which mostly
    // ends one too; and after an attempt in vain, the next waits for twice as much.
    let (mut pending, mut lent, mut next_try) =
        (Vec::new(), source.limit.loan_of_unknown_size(), 0);
    source.for_each_utf8_block(|block| {
        let capacity = pending.capacity();
        pending.extend(block);
        lent.grow(&source.label, pending.capacity() - capacity)?;
        let unended = memchr::memrchr2(b'\n', b'\r', block).map(|end| block.len() - end - 1);
        if let Some(unended) = unended.or((pending.len() >= LONG_LINE).then_some(0))
            && pending.len() >= next_try
        {
            let end = pending.len() - unended;
            let left = take(&pending[..end], false)?;
            pending.drain(..end - left);
            next_try = 2 * left;
        }
        Ok::<_, Error>(())
    })?;
    take(&pending, true).map(drop)
}

fn document<'a>(selection: &'a Selection, tree: &'a Tree, object: Object<'a>) -> Document<'a> {
    let field = |(path, content)| Field { path: Some(path), content };
    let mut strings = Vec::from_iter(selection.strings(tree, object).map(field));
    if strings.is_empty() {
        strings.push(field((b"", b"")));
    }
    Document {
        strings,
        id: Selection::id(tree, object),
        line: object.line,
        is_in_array: object.is_in_array,
    }
}

fn explain(misfit: Misfit, tree: &Tree, fields: &[String]) -> String {
    match misfit {
        Misfit::NoField => {
            let named =
                Vec::from_iter(fields.iter().map(|field| format!("\"{field}\""))).join(" or ");
            format!(
                "no field {named}; its fields are {}; add one of those with --field",
                tree.list_keys()
            )
        }
        Misfit::Holds(path, other) => format!("the field \"{path}\" {other}"),
        Misfit::LongPaths => {
            "the paths of its strings are over 100 times as long as it is".to_owned()
        }
    }
}
