//! Containers: JSON Lines and given strings. Their records come whole, and can be read as any kind.

use super::json_lines;
use crate::error::Error;
use crate::labels::Document;
use crate::source::{Container, Source};

/// Hands each document of `source` to `consume`, if it is a container.
pub(super) fn for_each(
    source: &Source<'_>,
    mut consume: impl FnMut(Document<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    match source.container {
        Some(Container::JsonLines(fields)) => {
            json_lines::for_each_document(source, fields, consume)
        }
        Some(Container::Strings(strings)) => strings
            .iter()
            .zip(1..)
            .try_for_each(|(text, line)| consume(Document { text: text.into(), id: b"", line })),
        None => Ok(()),
    }
}
