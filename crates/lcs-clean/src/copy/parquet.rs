//! Copying Parquet, column by column. The schema, the codecs, the row groups and the writer's own notes stay.

use std::cell::Cell;
use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use lcs_io::{Kind, Quoting, SavedFile};
use parquet::basic::{ConvertedType, Repetition};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ParquetMetaData;
use parquet::file::properties::WriterProperties;
use parquet::file::reader::{FileReader, RowGroupReader};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type;

use super::copies::Selection;
use super::cuts;
use super::verdicts::{Verdict, Verdicts};
use crate::error::Error;
use crate::ledger::Mark;

/// The rows that are decoded at a time.
const BATCH: usize = 64;

/// Writes to each of the `outputs`, which have names for messages.
pub(super) fn copy(
    file: SavedFile<'_>,
    verdicts: &mut Verdicts<'_>,
    outputs: &[(Selection, &File, PathBuf)],
    watch: &dyn Fn() -> Result<(), Error>,
) -> Result<(), Error> {
    // The reader takes any error of the library for damage, so ours pass beside it.
    let (failure, mut current) = (Cell::new(None), 0);
    let stop = |error| {
        failure.set(Some(error));
        ParquetError::General(String::new())
    };
    let copied = file.with_parquet(|reader: &dyn FileReader| {
        let (schema, settings) =
            (reader.metadata().file_metadata().schema_descr(), settings(reader.metadata()));
        let mut leaves = Vec::new();
        schema
            .root_schema()
            .get_fields()
            .iter()
            .for_each(|column| Leaf::default().add_below(column, Role::Named, &mut leaves));
        let mut copy_all = || {
            let mut writers = Vec::new();
            for (_, out, _) in outputs {
                writers.push(SerializedFileWriter::new(
                    *out,
                    schema.root_schema_ptr(),
                    Arc::clone(&settings),
                )?);
            }
            for number in 0..reader.num_row_groups() {
                let group = SavedFile::checked(reader.get_row_group(number)?);
                let (first, rows) =
                    (verdicts.written.before.records, group.metadata().num_rows() as u64);
                let mut touched = Vec::new();
                for _ in 0..rows {
                    touched.extend(verdicts.next().map_err(stop)?.filter(|it| !it.is_untouched()));
                }
                for (output, (writer, &(selection, ..))) in
                    writers.iter_mut().zip(outputs).enumerate()
                {
                    current = output;
                    let rows = Rows { first, touched: &touched, selection, kind: file.kind() };
                    let missed =
                        rows.copy(&*group, &leaves, writer, &mut || watch().map_err(stop))?;
                    if missed > 0 {
                        let advice = "a marked string is in a map, which cannot be cut; use --drop";
                        return Err(stop(Error::Usage(format!("{}: {advice}", file.label()))));
                    }
                }
                file.count_read(group.metadata().compressed_size() as usize);
            }
            writers.into_iter().try_for_each(|writer| writer.close().map(drop))
        };
        // Only the system's errors have a number. Those of reading have been ruled out by the search.
        copy_all().map_err(|error| match &error {
            ParquetError::External(cause)
                if let Some(code) = cause.downcast_ref().and_then(io::Error::raw_os_error) =>
            {
                stop(Error::Writing(outputs[current].2.clone(), io::Error::from_raw_os_error(code)))
            }
            _ => error,
        })
    });
    failure.take().map_or_else(|| Ok(copied?), Err)
}

fn settings(metadata: &ParquetMetaData) -> Arc<WriterProperties> {
    let notes = metadata.file_metadata().key_value_metadata().cloned();
    let columns = metadata.row_groups().iter().take(1).flat_map(|group| group.columns());
    let settings = columns.fold(
        WriterProperties::builder().set_key_value_metadata(notes),
        |settings, column| {
            settings.set_column_compression(column.column_path().clone(), column.compression())
        },
    );
    Arc::new(settings.set_write_batch_size(BATCH).build())
}

/// A column that has values.
#[derive(Clone, Default)]
struct Leaf {
    /// The path of its values, in the parts between their indexes in lists: `.messages` and `.content`.
    parts: Vec<String>,
    last: String,
    /// The level of definition of a value, and of the innermost list if that is empty.
    defined: i16,
    empty: i16,
}

/// What a node of the schema is. A list is two or three nodes, of which paths name only the outermost.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Named,
    InList,
    Element,
}

impl Leaf {
    fn add_below(mut self, node: &Type, role: Role, leaves: &mut Vec<Self>) {
        let info = node.get_basic_info();
        if role == Role::Named {
            self.last += &format!(".{}", node.name());
        }
        if info.repetition() == Repetition::REPEATED {
            self.parts.push(std::mem::take(&mut self.last));
            self.empty = self.defined;
        }
        self.defined += i16::from(info.repetition() != Repetition::REQUIRED);
        if node.is_primitive() {
            return leaves.push(self);
        }
        let is_wrapper = node.get_fields().len() == 1
            && node.name() != "array"
            && !node.name().ends_with("_tuple");
        let below = match role {
            _ if info.converted_type() == ConvertedType::LIST => Role::InList,
            Role::InList if is_wrapper => Role::Element,
            _ => Role::Named,
        };
        node.get_fields().iter().for_each(|child| self.clone().add_below(child, below, leaves));
    }

    /// That of the value with these `indexes`, and that of the innermost list if the value is in one.
    fn paths(&self, indexes: &[usize]) -> [String; 2] {
        let steps = self.parts.iter().zip(indexes).map(|(part, index)| format!("{part}.{index}"));
        let path = steps.chain([self.last.clone()]).collect::<String>()[1..].to_owned();
        let list =
            path.rsplit_once('.').filter(|_| self.last.is_empty()).unwrap_or_default().0.to_owned();
        [path, list]
    }
}

/// Those of one row group, for one output.
#[derive(Clone, Copy)]
struct Rows<'a> {
    first: u64,
    touched: &'a [Verdict],
    selection: Selection,
    kind: Kind,
}

/// The value that is left after these marks, which are its own.
type Cut<'a, T> = &'a dyn Fn(T, &[Mark]) -> T;

impl Rows<'_> {
    /// Returns how many marks it has found no value for.
    fn copy(
        self,
        group: &dyn RowGroupReader,
        leaves: &[Leaf],
        writer: &mut SerializedFileWriter<&File>,
        watch: &mut dyn FnMut() -> Result<()>,
    ) -> Result<usize> {
        let count = group.metadata().num_rows() as u64;
        if (self.first..self.first + count).all(|row| self.marks(row).is_none()) {
            return Ok(0);
        }
        let cut = |value: ByteArray, marks: &[Mark]| {
            let (mut rest, mut done) = (Vec::new(), 0);
            for cut in cuts::of_string(value.data(), Quoting::None, self.kind, marks) {
                rest.extend(&value.data()[std::mem::replace(&mut done, cut.end)..cut.start]);
            }
            ByteArray::from([&rest, &value.data()[done..]].concat())
        };
        let (mut out, mut found) = (writer.next_row_group()?, 0);
        for (number, leaf) in leaves.iter().enumerate() {
            let Some(mut column) = out.next_column()? else { break };
            let job = (leaf, &mut column, &mut *watch);
            found += match group.get_column_reader(number)? {
                ColumnReader::ByteArrayColumnReader(values) => self.column(values, Some(&cut), job),
                ColumnReader::BoolColumnReader(values) => self.column(values, None, job),
                ColumnReader::Int32ColumnReader(values) => self.column(values, None, job),
                ColumnReader::Int64ColumnReader(values) => self.column(values, None, job),
                ColumnReader::Int96ColumnReader(values) => self.column(values, None, job),
                ColumnReader::FloatColumnReader(values) => self.column(values, None, job),
                ColumnReader::DoubleColumnReader(values) => self.column(values, None, job),
                ColumnReader::FixedLenByteArrayColumnReader(values) => {
                    self.column(values, None, job)
                }
            }?;
            column.close()?;
        }
        out.close()?;
        Ok(self
            .touched
            .iter()
            .filter_map(|it| self.marks(it.entry.number))
            .map(<[Mark]>::len)
            .sum::<usize>()
            .saturating_sub(found))
    }

    /// What is cut out of a row; `None` if it is left out.
    fn marks(&self, row: u64) -> Option<&[Mark]> {
        let Ok(at) = self.touched.binary_search_by_key(&row, |it| it.entry.number) else {
            return (self.selection != Selection::Keep).then_some(&[]);
        };
        let marks =
            if self.selection == Selection::Cut { &self.touched[at].entry.marks[..] } else { &[] };
        self.touched[at].goes_to(self.selection).then_some(marks)
    }

    /// Each value and each null has two levels: how much of its path is there, and which list goes on with it.
    /// It returns how many marks it has dealt with.
    fn column<T: DataType>(
        self,
        mut reader: ColumnReaderImpl<T>,
        cut: Option<Cut<'_, T::T>>,
        (leaf, writer, watch): (
            &Leaf,
            &mut SerializedColumnWriter<'_>,
            &mut (dyn FnMut() -> Result<()> + '_),
        ),
    ) -> Result<usize> {
        let (mut row, mut marks, mut found) = (self.first, None, 0);
        let (mut indexes, innermost) = (vec![0; leaf.parts.len()], leaf.parts.len() as i16);
        loop {
            watch()?;
            let (mut definitions, mut repetitions, mut values) =
                (Vec::new(), Vec::new(), Vec::new());
            let (.., levels @ 1..) = reader.read_records(
                BATCH,
                Some(&mut definitions),
                Some(&mut repetitions),
                &mut values,
            )?
            else {
                return Ok(found);
            };
            let (mut values, mut kept, mut kept_levels) =
                (values.into_iter(), Vec::new(), Vec::<(i16, i16)>::new());
            // Whether the last levels stand for a list whose elements have all been cut so far.
            let mut is_emptied = false;
            for at in 0..levels {
                let [definition, repetition] =
                    [&definitions, &repetitions].map(|all| all.get(at).copied().unwrap_or(0));
                let mut value = (definition == leaf.defined).then(|| values.next()).flatten();
                match repetition as usize {
                    0 => (marks, row) = (self.marks(row), row + 1),
                    list => indexes[list - 1] += 1,
                }
                indexes[repetition as usize..].fill(0);
                let Some(marks) = marks else { continue };
                let (starts_list, mut is_gone) = (repetition < innermost, false);
                is_emptied &= !starts_list;
                if !marks.is_empty() && value.is_some() {
                    let [path, list] = leaf.paths(&indexes);
                    let own = marks_of(marks, if cut.is_some() { &path } else { &list });
                    found += if cut.is_some() || starts_list { own.len() } else { 0 };
                    match cut {
                        Some(cut) => value = value.map(|value| cut(value, own)),
                        None => {
                            is_gone = indexes.last().is_some_and(|&index| has(own, index as u64))
                        }
                    }
                }
                match (is_gone, kept_levels.last_mut()) {
                    (true, _) if starts_list => kept_levels.push((leaf.empty, repetition)),
                    (true, _) => {}
                    (false, Some(last)) if is_emptied => last.0 = definition,
                    (false, _) => kept_levels.push((definition, repetition)),
                }
                is_emptied = is_gone && (is_emptied || starts_list);
                kept.extend(value.filter(|_| !is_gone));
            }
            let (definitions, repetitions): (Vec<_>, Vec<_>) = kept_levels.into_iter().unzip();
            let [definitions, repetitions] =
                [(leaf.defined, &definitions), (innermost, &repetitions)]
                    .map(|(most, all)| (most > 0).then_some(&all[..]));
            writer.typed::<T>().write_batch(&kept, definitions, repetitions)?;
        }
    }
}

fn marks_of<'a>(marks: &'a [Mark], path: &str) -> &'a [Mark] {
    let strings = marks.chunk_by(|a, b| a.string == b.string);
    strings.into_iter().find(|marks| marks[0].path == path).unwrap_or_default()
}

fn has(marks: &[Mark], index: u64) -> bool {
    marks
        .get(marks.partition_point(|mark| mark.stored.end <= index))
        .is_some_and(|mark| mark.stored.start <= index)
}
