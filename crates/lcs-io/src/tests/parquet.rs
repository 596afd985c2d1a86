//! Parquet, sound and damaged. The Python package's tests have the files of other writers.

use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use testkit::check;

use super::batches::read_both_ways;
use super::{inputs, records};
use crate::{ErrorKind, Reader};

/// Each row has its `text` again as its `id`.
fn file(groups: &[Vec<Option<String>>], codec: Compression, has_dictionary: bool) -> Vec<u8> {
    let schema = "message m { optional binary id (UTF8); optional binary text (UTF8); }";
    let schema = Arc::new(parse_message_type(schema).unwrap());
    let settings = WriterProperties::builder().set_dictionary_enabled(has_dictionary);
    let settings = Arc::new(settings.set_compression(codec).build());
    let mut writer = SerializedFileWriter::new(Vec::new(), schema, settings).unwrap();
    for rows in groups {
        let values = Vec::from_iter(rows.iter().flatten().map(|it| ByteArray::from(&it[..])));
        let levels = Vec::from_iter(rows.iter().map(|row| i16::from(row.is_some())));
        let mut group = writer.next_row_group().unwrap();
        while let Some(mut column) = group.next_column().unwrap() {
            column.typed::<ByteArrayType>().write_batch(&values, Some(&levels), None).unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

fn codecs() -> [Compression; 6] {
    use Compression::*;
    let [gzip, zstd] = [GZIP(Default::default()), ZSTD(Default::default())];
    [UNCOMPRESSED, SNAPPY, LZ4_RAW, gzip, zstd, BROTLI(Default::default())]
}

#[test]
fn each_row_is_a_document() {
    let groups = vec(vec(option::of("[abé😀 \n]{0,20}"), 0..80), 0..3);
    let saving = (select(codecs().to_vec()), any::<bool>());
    check(150, (groups, saving, 1..2000usize), |(groups, (codec, has_dictionary), batch_len)| {
        let groups = [groups, vec![vec![Some("z".to_owned())]]].concat();
        let files = inputs(&[file(&groups, codec, has_dictionary)]);
        let corpus = read_both_ways(&Reader::new().field("text"), &files, batch_len);
        let row = |text: Option<String>| {
            (text.clone().filter(|it| !it.is_empty()), text.unwrap_or_default())
        };
        assert_eq!(records(&corpus, 0), Vec::from_iter(groups.concat().into_iter().map(row)));
        assert!(corpus.records(0).zip(1..).all(|(record, row)| record.line() == Some(row)));
    });
}

#[test]
fn damage_anywhere_is_an_error_or_leaves_the_rows_in_place() {
    let rows = vec![Some("the red fox".to_owned()), None, Some("a hen".to_owned())];
    let reader = Reader::new().field("text").max_memory(50 << 20);
    for (codec, has_dictionary) in codecs().into_iter().zip([true, true, false, true, false, true])
    {
        let sound = file(&[rows.clone(), rows.clone()], codec, has_dictionary);
        for at in 5..sound.len() {
            let error = reader.read(&inputs(&[&sound[..at]])).unwrap_err();
            assert_eq!((error.kind(), error.file()), (ErrorKind::Corrupt, Some("a")), "{error}");
            // The second makes a huge number of any that starts there.
            for patch in [&[sound[at] ^ 2][..], b"\xFE\xFF\xFF\xFF\x07"] {
                let damaged = [&sound[..at], patch, &sound[at + 1..]].concat();
                match reader.read(&inputs(&[damaged])) {
                    Ok(corpus) => assert_eq!(corpus.records(0).len(), 6, "{codec} at {at}"),
                    Err(error) => assert_eq!(error.file(), Some("a"), "{error}"),
                }
            }
        }
    }
}
