//! Strings that are given in memory.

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
