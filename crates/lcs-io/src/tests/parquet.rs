//! Parquet, sound and damaged. The Python package's tests have the files of other writers.

use std::sync::Arc;

use parquet::basic::{Compression, Encoding};
use parquet::data_type::{ByteArray, ByteArrayType};
use parquet::file::properties::{WriterProperties, WriterVersion};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use proptest::collection::vec;
use proptest::option;
use proptest::sample::select;
use testkit::check;

use super::batches::read_both_ways;
use super::{inputs, records};
use crate::{ErrorKind, Reader};

/// Each row has its `text` again as its `id`.
fn file(groups: &[Vec<Option<String>>], codec: Compression, encoding: Option<Encoding>) -> Vec<u8> {
    let schema = "message m { optional binary id (UTF8); optional binary text (UTF8); }";
    let schema = Arc::new(parse_message_type(schema).unwrap());
    let settings = WriterProperties::builder().set_dictionary_enabled(encoding.is_none());
    let version = [WriterVersion::PARQUET_1_0, WriterVersion::PARQUET_2_0][groups.len() % 2];
    let settings =
        settings.set_encoding(encoding.unwrap_or(Encoding::PLAIN)).set_writer_version(version);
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

/// `None` is a dictionary.
const ENCODINGS: [Option<Encoding>; 4] = [
    None,
    Some(Encoding::PLAIN),
    Some(Encoding::DELTA_LENGTH_BYTE_ARRAY),
    Some(Encoding::DELTA_BYTE_ARRAY),
];

fn codecs() -> [Compression; 6] {
    use Compression::*;
    let [gzip, zstd] = [GZIP(Default::default()), ZSTD(Default::default())];
    [UNCOMPRESSED, SNAPPY, LZ4_RAW, gzip, zstd, BROTLI(Default::default())]
}

#[test]
fn each_row_is_a_document() {
    let groups = vec(vec(option::of("[abé😀 \n]{0,20}"), 0..300), 0..3);
    let saving = (select(codecs().to_vec()), select(&ENCODINGS[..]));
    check(150, (groups, saving, 1..2000usize), |(groups, (codec, encoding), batch_len)| {
        let groups = [groups, vec![vec![Some("z".to_owned())]]].concat();
        let files = inputs(&[file(&groups, codec, encoding)]);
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
    let packed = codecs().into_iter().zip(ENCODINGS.into_iter().cycle());
    for (codec, encoding) in packed.chain(ENCODINGS.map(|it| (Compression::UNCOMPRESSED, it))) {
        let sound = file(&[rows.clone(), rows.clone()], codec, encoding);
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

#[test]
fn a_count_within_a_page_is_checked_before_memory_is_taken() {
    for encoding in &ENCODINGS[2..] {
        let sound =
            file(&[vec![Some("the red fox".to_owned()); 3]], Compression::UNCOMPRESSED, *encoding);
        // Each list of lengths starts with its blocks of 128, their 4 parts, and its 3 entries.
        let counts = Vec::from_iter(memchr::memmem::find_iter(&sound, b"\x80\x01\x04\x03"));
        assert!(counts.len() >= 2);
        for at in counts {
            let mut damaged = sound.clone();
            damaged[at + 3..][..5].copy_from_slice(b"\xFF\xFF\xFF\xFF\x7F");
            let error = Reader::new().field("text").read(&inputs(&[damaged])).unwrap_err();
            assert!(error.to_string().contains("a page has a wrong count"), "{error}");
        }
    }
}
