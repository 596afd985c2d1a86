//! Strings that are given in memory.

use super::batches::read_both_ways;
use crate::{ErrorKind, Input, Kind, Reader};

#[test]
fn strings_in_memory_are_records_that_keep_every_character() {
    let strings = ["\u{FEFF}a\r\n", "", "é\r"];
    let corpus = Reader::new().read(&[Input::strings(strings)]).unwrap();
    let spelled = corpus.records(0).map(|record| (record.spell(0..record.len()), record.line()));
    assert!(spelled.eq(strings.map(str::to_owned).into_iter().zip([1, 2, 3].map(Some))));

    let tokens = |bytes: &[u8]| Reader::new().kind(Kind::U16).read(&[Input::strings([bytes])]);
    assert!(tokens(&[1, 0, 0, 1]).unwrap().record(0, 0).symbols(0..2).eq([1, 256]));
    assert_eq!(tokens(&[1]).unwrap_err().kind(), ErrorKind::Malformed);
}

#[test]
fn two_strings_do_not_make_one_character() {
    let inputs = [Input::strings([&b"caf\xC3"[..], b"\xA9 noir"])];
    for (kind, lens) in [(Kind::Text, [4, 6]), (Kind::Words, [2, 2])] {
        let corpus = read_both_ways(&Reader::new().kind(kind), &inputs, 1000);
        assert!(corpus.records(0).map(|record| record.len()).eq(lens));
    }
}
