//! Documents come whole, and can be read as any kind. Each of their strings is a record.

mod document;
pub(super) mod json;
#[cfg(feature = "parquet")]
pub(super) mod parquet;
#[cfg(feature = "parquet")]
pub(super) mod parquet_file;
#[cfg(feature = "parquet")]
pub(super) mod parquet_pages;
mod table;

use std::sync::atomic::Ordering::Relaxed;

use super::labels::Label;
use super::sink::Sink;
use crate::error::Error;
use crate::preview::Container;
use crate::source::Content;

pub(super) fn parse(sink: &mut Sink<'_>) -> Result<(), Error> {
    match (sink.source.container, &sink.source.content) {
        (_, Content::Strings(strings)) => {
            let mut all = strings.contents.iter().zip(strings.names.iter()).zip(0..);
            all.try_for_each(|((content, name), index)| {
                sink.source.bytes_read.fetch_add(content.len(), Relaxed);
                sink.open_record(Label {
                    name: Some(name),
                    line: Some(strings.first + index),
                    start: index as u64,
                })?;
                document::push_string(sink, content, strings.first + index)
            })
        }
        (Some(Container::Table { separator, header }), _) => table::parse(separator, header, sink),
        #[cfg(feature = "parquet")]
        (Some(Container::Parquet), _) => parquet::parse(sink),
        _ => json::parse(sink),
    }
}
