//! Parquet. Each row is a document, whose values count as they would in JSON.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use parquet::basic::{ConvertedType, Type as Physical};
use parquet::errors::ParquetError;
use parquet::record::Field;
use parquet::record::reader::TreeBuilder;
use parquet::schema::types::{ColumnDescPtr, SchemaDescriptor, Type, TypePtr};

use super::document;
use super::parquet_file::{ours, with_file};
use super::parquet_pages::CheckedGroup;
use crate::error::Error;
use crate::json::{Selection, Tree, Value, list_keys};
use crate::parse::labels::Label;
use crate::parse::sink::Sink;
use crate::preview::Holds;
use crate::source::Source;

/// The values of a column that are decoded at a time. They keep their pages in memory.
const BATCH: usize = 64;

/// Adds what the schema says to the preview. With no `fields`, it is only for a message, so nothing fails.
pub(in crate::parse) fn describe(source: &mut Source<'_>, fields: &[String]) -> Result<(), Error> {
    let described = with_file(source, |file| {
        let metadata = file.metadata().file_metadata();
        let (schema, fields) = (metadata.schema(), Vec::from_iter(fields.iter().map(|it| &it[..])));
        let keys = list_keys(schema.get_fields().iter().map(|column| column.name().as_bytes()));
        let are_tokens = |it: &ColumnDescPtr| {
            matches!(it.physical_type(), Physical::INT32 | Physical::INT64)
                && it.max_rep_level() > 0
        };
        let holds = match SchemaDescriptor::new(project(schema, &fields)?).columns() {
            [] => Holds::NoField,
            named if named.iter().all(are_tokens) => Holds::Tokens,
            _ => Holds::Text,
        };
        Ok((keys, holds, metadata.num_rows() > 0))
    });
    match (described, source.preview.documents.as_mut()) {
        (Ok(found), Some(documents)) => {
            (documents.keys, documents.holds, source.preview.has_content) = found
        }
        (Err(error), _) if !fields.is_empty() => return Err(error),
        (_, documents) => documents.into_iter().for_each(|it| it.keys = "not known".to_owned()),
    }
    Ok(())
}

pub(super) fn parse(sink: &mut Sink<'_>) -> Result<(), Error> {
    let (source, fields) = (sink.source, sink.plan.options.fields.iter().map(String::as_str));
    if let Some(lacking) = source.preview.documents.as_ref().filter(|it| it.holds == Holds::NoField)
    {
        return Err(document::no_field(sink, 1, &lacking.keys));
    }
    let (mut tree, mut json, mut selection) = (Tree::default(), Vec::new(), Selection::default());
    let mut held = source.account.loan();
    let mut push = |number: usize, row| {
        json.clear();
        add(&mut tree, &mut json, None, &Field::Group(row));
        held.grow_to(&source.label, 4 * tree.heap_size() + json.len())?;
        let label = Label { name: None, line: Some(number + 1), start: number as u64 };
        document::push_object(sink, &mut selection, (&tree, &json), label)?;
        sink.part.labels.is_array = true;
        Ok(())
    };
    with_file(source, |file| {
        let (metadata, mut rows) = (file.metadata().file_metadata(), 0);
        let columns = project(metadata.schema(), &Vec::from_iter(fields.chain(["id"])))?;
        let columns = Arc::new(SchemaDescriptor::new(columns));
        for number in 0..file.num_row_groups() {
            let (group, builder) = (CheckedGroup(file.get_row_group(number)?), TreeBuilder::new());
            for row in builder.with_batch_size(BATCH).as_iter(Arc::clone(&columns), &group)? {
                push(rows, row?).map_err(ours)?;
                rows += 1;
            }
            source.bytes_read.fetch_add(group.0.metadata().compressed_size() as usize, Relaxed);
        }
        let miscount = || ParquetError::General(format!("it has {rows} rows, and declares others"));
        (rows as i64 == metadata.num_rows()).then_some(()).ok_or_else(miscount)
    })
}

/// The part of `group` that these dotted `fields` may lead into.
fn project(group: &Type, fields: &[&str]) -> Result<TypePtr, ParquetError> {
    let mut kept = Vec::new();
    for column in group.get_fields() {
        let below = Vec::from_iter(
            fields.iter().filter_map(|field| field.strip_prefix(column.name())?.strip_prefix('.')),
        );
        let is_struct =
            column.is_group() && column.get_basic_info().converted_type() == ConvertedType::NONE;
        if fields.contains(&column.name()) || !below.is_empty() && column.is_group() && !is_struct {
            kept.push(Arc::clone(column));
        } else if !below.is_empty() && is_struct {
            kept.extend(
                Some(project(column, &below)?).filter(|part| !part.get_fields().is_empty()),
            );
        }
    }
    Ok(Arc::new(Type::GroupType { basic_info: group.get_basic_info().clone(), fields: kept }))
}

/// Adds `field` to the `tree`. Values that are no strings are written to `json`.
fn add(tree: &mut Tree, json: &mut Vec<u8>, key: Option<&[u8]>, field: &Field) {
    use Field::{Byte, Int, Long, Short, UByte, UInt, ULong, UShort};
    let is_integer = |it: &Field| {
        matches!(it, Byte(_) | Short(_) | Int(_) | Long(_))
            || matches!(it, UByte(_) | UShort(_) | UInt(_) | ULong(_))
    };
    let (value, text): (_, &[u8]) = match field {
        Field::Null => (Value::Null, b""),
        Field::Double(number) if number.is_nan() => (Value::Null, b""),
        Field::Str(text) => (Value::String, text.as_bytes()),
        Field::Bytes(bytes) => (Value::String, bytes.data()),
        Field::ListInternal(list) if list.len() > 0 && list.elements().iter().all(is_integer) => {
            (Value::Integers, b"")
        }
        Field::ListInternal(_) => (Value::List, b""),
        Field::Group(_) | Field::MapInternal(_) => (Value::Object, b""),
        _ => (Value::Scalar, b""),
    };
    let start = json.len();
    if matches!(value, Value::Integers | Value::Scalar) {
        _ = write!(json, "{field}");
    }
    tree.add(key, (value, text, start..json.len()), |tree| match field {
        Field::ListInternal(list) if value == Value::List => {
            list.elements().iter().for_each(|it| add(tree, json, Some(b""), it))
        }
        Field::Group(row) => {
            row.get_column_iter().for_each(|(name, it)| add(tree, json, Some(name.as_bytes()), it))
        }
        Field::MapInternal(map) => map.entries().iter().for_each(|(key, it)| {
            add(tree, json, Some(key.to_string().trim_matches('"').as_bytes()), it)
        }),
        _ => {}
    });
}
