//! Tokens as they are saved, NumPy's arrays, and separators.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use testkit::check;

use super::batches::read_both_ways;
use super::{failure, inputs};
use crate::{Corpus, Kind, Reader};

fn npy(description: &str, is_transposed: bool, shape: &str, values: &[i64]) -> Vec<u8> {
    let order = if is_transposed { "True" } else { "False" };
    let header =
        format!("{{'descr': '{description}', 'fortran_order': {order}, 'shape': {shape}, }}  \n");
    let width: usize = description[2..].parse().unwrap();
    let saved = |value: &i64| match description.starts_with('>') {
        true => value.to_be_bytes()[8 - width..].to_vec(),
        false => value.to_le_bytes()[..width].to_vec(),
    };
    let values = Vec::from_iter(values.iter().flat_map(saved));
    [&b"\x93NUMPY\x01\0"[..], &[header.len() as u8, 0], header.as_bytes(), &values].concat()
}

fn tokens(corpus: &Corpus, string: usize) -> Vec<Vec<i64>> {
    corpus
        .records(string)
        .map(|record| record.symbols(0..record.len()).map(i64::from).collect())
        .collect()
}

#[test]
fn each_row_of_an_array_is_a_record() {
    let types = select(&["|u1", "|i1", "<u2", ">i2", "<i4", ">u4", "<i8", ">u8"][..]);
    let rows = (1..40usize).prop_flat_map(|columns| vec(vec(0..128i64, columns), 1..5));
    check(
        500,
        (rows, types, any::<bool>(), 1..200usize),
        |(rows, description, is_transposed, batch_len)| {
            let by_columns =
                (0..rows[0].len()).flat_map(|column| rows.iter().map(move |row| row[column]));
            let values = if is_transposed { by_columns.collect() } else { rows.concat() };
            let files = [
                npy(
                    description,
                    is_transposed,
                    &format!("({}, {})", rows.len(), rows[0].len()),
                    &values,
                ),
                npy("<u2", false, &format!("({},)", values.len()), &values),
            ];
            let corpus = read_both_ways(&Reader::new(), &inputs(&files), batch_len);
            assert_eq!([tokens(&corpus, 0), tokens(&corpus, 1)], [rows, vec![values]]);
            assert_eq!(
                corpus.kind(),
                if description.ends_with(['1', '2']) { Kind::U16 } else { Kind::U32 }
            );
        },
    );
    let values = Vec::from_iter(0..30_000);
    let corpus = Reader::new().read(&inputs(&[npy("<i4", false, "(3, 10000)", &values)])).unwrap();
    assert!(tokens(&corpus, 0).iter().eq(values.chunks(10_000)));
}

#[test]
fn an_array_keeps_its_values_beside_tokens_of_any_width() {
    for (largest, kind) in [(65_535, Kind::U16), (u32::MAX.into(), Kind::U32)] {
        let files = [npy("<i8", false, "(2,)", &[7, largest]), vec![7, 0, 1, 1]];
        let corpus = Reader::new().kind(Kind::U16).read(&inputs(&files)).unwrap();
        assert_eq!(
            (corpus.kind(), [0, 1].map(|string| tokens(&corpus, string))),
            (kind, [vec![vec![7, largest]], vec![vec![7, 257]]])
        );
        assert!(failure(&Reader::new(), &files).contains("--as u16"));
        assert_eq!(
            Reader::new().kind(Kind::Bytes).read(&inputs(&files)).unwrap().record(0, 0).len(),
            files[0].len()
        );
    }
}

#[test]
fn a_bad_array_is_refused_with_its_offset() {
    for (file, message) in [
        (npy("<u8", false, "(1,)", &[1 << 32]), "the value 4294967296 is no token"),
        (
            npy("<u2", false, "(999999999999,)", &[1]),
            "1999999999998 bytes of values are declared, and 2 follow",
        ),
        (npy("<u2", true, "(99999999999, 99999999999)", &[1]), "the NumPy header is broken"),
        (npy("<u2", false, "(1,)", &[1, 2]), "more follows the array"),
        (npy("<u2", false, "(1, 1, 1)", &[1]), "more than two dimensions"),
        (npy("<u2", false, "(1,)", &[1])[..30].to_vec(), "broken or truncated"),
    ] {
        let found = failure(&Reader::new().kind(Kind::U32), &[file]);
        assert!(found.starts_with("a: byte ") && found.contains(message), "{found}");
    }
    let empty_rows = npy("<u2", true, "(999999999999, 0)", &[]);
    assert_eq!(tokens(&Reader::new().read(&inputs(&[empty_rows])).unwrap(), 0), [[0_i64; 0]]);
}

#[test]
fn a_negative_value_matches_nothing() {
    let file = npy("<i4", false, "(2, 3)", &[1, -100, 2, 3, -1, -1]);
    let corpus = read_both_ways(&Reader::new(), &inputs(&[file]), 2);
    assert_eq!(corpus.text().layout().segments(), [0..1, 2..3, 3..4]);
}

#[test]
fn a_separator_ends_a_record() {
    let kinds = select(&[Kind::Bytes, Kind::U16, Kind::U32][..]);
    let values = vec(0..5i64, 1..80).prop_filter("a letter", |all| all.iter().any(|&it| it != 3));
    check(1000, (values, kinds, 1..200usize), |(values, kind, batch_len)| {
        let file =
            Vec::from_iter(values.iter().flat_map(|value| {
                value.to_le_bytes().into_iter().take(kind.token_bytes().unwrap())
            }));
        let corpus = read_both_ways(
            &Reader::new().kind(kind).separator(3),
            &inputs(&[&file, &file]),
            batch_len,
        );
        let ended = values.strip_suffix(&[3]).unwrap_or(&values);
        let expected = Vec::from_iter(ended.split(|&value| value == 3));
        assert_eq!(tokens(&corpus, 1), expected);
    });
}

#[test]
fn tokens_must_be_whole() {
    let corpus = Reader::new().kind(Kind::U16).read(&inputs(&[b"\x01\x02\xFF\xFF"])).unwrap();
    assert!(corpus.record(0, 0).symbols(0..2).eq([0x0201, 0xFFFF]));
    assert_eq!(corpus.record(0, 0).spell(0..2), "0102ffff");
    assert_eq!(
        failure(&Reader::new().kind(Kind::U32), &["1234", "123456"]),
        "b: its size, 6 bytes, is not a multiple of 4"
    );
}
