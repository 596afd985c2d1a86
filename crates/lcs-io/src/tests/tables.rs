//! CSV and TSV, against the cells that they were written from.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use testkit::check;

use super::batches::read_both_ways;
use super::{encoded, failure, inputs, line_ends, records};
use crate::{Input, Kind, Reader};

#[test]
fn each_row_is_a_document_however_a_spreadsheet_has_saved_it() {
    let cell = "[abé ,;\t\"\n]{0,8}";
    let rows = vec((["[a-c]{0,3}", cell, cell], any::<bool>()), 0..6);
    let saving = (select(&[",", ";", "\t"][..]), line_ends(), 0..4usize, any::<[bool; 3]>());
    check(2000, (rows, saving, 1..200usize), |(rows, saving, batch_len)| {
        let (separator, end, encoding, [has_title, quotes_all, has_last_end]) = saving;
        let quoted = |cell: &str| match quotes_all || cell.contains(['"', '\n', ',', ';', '\t']) {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell.to_owned(),
        };
        let line = |cells: [&str; 3]| cells.map(quoted).join(separator) + end;
        let mut file = if has_title { line(["Guides", "", ""]) + end } else { String::new() };
        file += &line(["id", "note", "text"]);
        let (last, mut expected) = ([(["z", "", "z"].map(str::to_owned), false)], Vec::new());
        for ([id, note, text], follows_empty_row) in rows.iter().chain(&last) {
            file += &line([""; 3]).repeat(usize::from(*follows_empty_row));
            let number = 1 + file.replace("\r\n", "\n").matches(['\r', '\n']).count() as u64;
            let start = (encoding == 0).then_some(file.len() as u64);
            file += &line([id, note, text]);
            if ![id, note, text].iter().all(|cell| cell.trim().is_empty()) {
                expected.push((Some(&id[..]).filter(|id| !id.is_empty()), number, start, text));
            }
        }
        let file = encoded(if has_last_end { &file } else { file.trim_end() }, encoding);
        let corpus = read_both_ways(&Reader::new().field("text"), &inputs(&[file]), batch_len);
        assert_eq!(corpus.records(0).len(), expected.len());
        for (record, (id, line, start, text)) in corpus.records(0).zip(expected) {
            let found = (record.name(), record.line(), &record.spell(0..record.len()));
            assert_eq!(found, (id, Some(line), text));
            assert!(start.is_none() || record.start_in_file() == start);
        }
    });
}

#[test]
fn a_table_that_would_be_misread_is_refused_with_its_line() {
    let unclosed = format!("2,\"fox\n{}", "3,hen\n".repeat(50_000));
    for (rows, message) in [
        ("2,fox,hen\n", "the row has 3 cells, but the header has 2"),
        ("fox\n", "the row has 1 cell"),
        ("2,\"fox\n3,\"hen\"\n", "a quote opens a cell, and does not close"),
        ("2,\"fox\" and hen\n", "a quote opens a cell, and does not close"),
        (&unclosed, "a quote opens a cell, and does not close"),
    ] {
        let found = failure(&Reader::new().field("text"), &[format!("id,text\n1,ok\n{rows}")]);
        assert!(found.starts_with(&format!("a: line 3: {message}")), "{found}");
    }
}

#[test]
fn a_cell_of_tsv_that_was_never_quoted_may_start_with_a_quotation() {
    let file = "id\ttext\n1\t\"Go,\" he said\n2\tsix 5\" nails\n";
    let corpus = Reader::new().field("text").read(&inputs(&[file])).unwrap();
    let texts = Vec::from_iter(records(&corpus, 0).into_iter().map(|record| record.1));
    assert_eq!(texts, ["\"Go,\" he said", "six 5\" nails"]);
}

#[test]
fn prose_that_has_the_name_of_a_field_is_no_table() {
    for prose in ["Read this, text, and all.\nMore.", "Title\ntext\nMore."] {
        let corpus = Reader::new().field("text").read(&inputs(&[prose])).unwrap();
        assert_eq!(records(&corpus, 0), [(None, prose.to_owned())]);
    }
    let column = [Input::bytes("a.csv", "Guides\nseq\nGATTACA\n")];
    let corpus = Reader::new().kind(Kind::Dna).field("seq").read(&column).unwrap();
    assert_eq!(records(&corpus, 0), [(None, "GATTACA".to_owned())]);
}
