//! JSON Lines.

use proptest::collection::vec;
use proptest::option;
use proptest::sample::select;
use serde_json::json;
use testkit::check;

use super::batches::read_both_ways;
use super::{encoded, failure, inputs, line_ends, records};
use crate::{Kind, Reader};

#[test]
fn each_line_is_a_record_however_the_file_is_saved() {
    let documents =
        vec((option::of("[a-cé\"]{1,4}"), "[abé😀 \"\\\\\r\n\u{FEFF}]{0,70}", 0..3usize), 1..6);
    let kinds = select(&[Kind::Text, Kind::Words, Kind::Bytes][..]);
    check(
        1500,
        (documents, line_ends(), 0..4usize, kinds, 1..200usize),
        |(documents, end, encoding, kind, batch_len)| {
            let (mut lines, mut numbers) = (Vec::new(), Vec::new());
            for (id, text, blanks) in &documents {
                lines.extend(vec![String::new(); *blanks]);
                let object = match blanks {
                    0 => json!({"body": "no", "meta": {"text": [1]}, "text": text, "id": id}),
                    _ => json!({"body": text, "text": null, "id": id}),
                };
                lines.push(object.to_string().replace('😀', r"\ud83d\ude00"));
                numbers.push(Some(lines.len() as u64));
            }
            let reader = Reader::new().kind(kind).field("text").field("body");
            let corpus =
                read_both_ways(&reader, &inputs(&[encoded(&lines.join(end), encoding)]), batch_len);
            assert!(corpus.records(0).map(|record| record.line()).eq(numbers));
            for (record, (id, text, _)) in corpus.records(0).zip(&documents) {
                let (found, all) = (record.bytes(0..record.len()), 0..record.len());
                assert_eq!((record.name(), corpus.places().of(record, all)), (id.as_deref(), None));
                match kind {
                    Kind::Text => {
                        assert_eq!(found, text.replace("\r\n", "\n").replace('\r', "\n").as_bytes())
                    }
                    Kind::Words => assert_eq!(
                        found,
                        text.trim_matches(|c: char| !c.is_alphabetic()).as_bytes()
                    ),
                    _ => assert_eq!(found, text.as_bytes()),
                }
            }
        },
    );
}

#[test]
fn other_inputs_are_read_as_usual() {
    let reader = Reader::new().field("seq");
    let long = "GATTACA".repeat(30_000);
    let lines = format!("{{\"s\\u0065q\": \"{long}\", \"id\": 7}}\r\n{{\"seq\": \"acgt\"}}");
    let corpus = read_both_ways(&reader, &inputs(&[&lines, ">a\nACGT"]), 50_000);
    assert_eq!(records(&corpus, 0), [(Some("7".to_owned()), long), (None, "ACGT".to_owned())]);
    let pretty = "{\n  \"seq\": \"x\"\n}";
    assert_eq!(
        records(&reader.read(&inputs(&[&lines, pretty])).unwrap(), 1),
        [(None, pretty.to_owned())]
    );
    assert!(
        reader.read(&inputs(&[pretty])).unwrap().notes()[0].starts_with("--field has no effect")
    );
}

#[test]
fn a_bad_line_is_refused_with_its_number() {
    let deep = format!(r#"{{"text": "a", "x": {}{}}}"#, "[".repeat(100_000), "]".repeat(100_000));
    for (line, message) in [
        (&br#"{"body": "a"}"#[..], r#"no field "text" with a value; its fields are "body""#),
        (br#"{"text": 5}"#, r#"the field "text" is not a string"#),
        (br#"{"text": "\ud83d"}"#, r#"the field "text" is not valid Unicode"#),
        (br#"{"text": "a"#, "not an object of JSON: EOF"),
        (
            br#"{"text": "a"} {"text": "b"}"#,
            "not an object of JSON: trailing characters at column 15",
        ),
        (br#"["a"]"#, "not an object of JSON"),
        (b"{\"text\": \"caf\xE9\"}", "not valid UTF-8"),
        (deep.as_bytes(), "the JSON is nested more than 1000 levels deep"),
    ] {
        let found = failure(
            &Reader::new().field("text"),
            &[[b"{\"text\": \"ok\"}\r\n\r\n", line].concat()],
        );
        assert!(found.starts_with(&format!("a: line 3: {message}")), "{found}");
    }
}

#[test]
fn lines_are_accepted_and_decoded_as_serde_does() {
    let string = r#"([a é😀]{1,20}|\\["\\/bfntx]|\\u(0041|00e9|d83d\\ude00|12)|[\t"]){0,5}"#;
    let rest = r#"( ?,| )?("b": ?(1|-|1x|true|\[1, "\]"\]|\{\}|null) ?)?,?\}? ?\}?"#;
    let (accepted, reader) = (std::cell::Cell::new(0), Reader::new().kind(Kind::Bytes).field("a"));
    check(5000, (string, rest), |(string, rest)| {
        let line = format!(r#"{{"a" : "{string}"{rest}"#);
        let ours = reader.read(&inputs(&[format!("{{\"a\": \"\"}}\n{line}")])).ok();
        let theirs = serde_json::from_str::<serde_json::Value>(&line).ok();
        let ours = ours.map(|corpus| corpus.record(0, 1).bytes(0..corpus.record(0, 1).len()));
        assert_eq!(
            ours.as_deref(),
            theirs.as_ref().map(|object| object["a"].as_str().unwrap().as_bytes()),
            "{line}"
        );
        accepted.set(accepted.get() + usize::from(ours.is_some()));
    });
    assert!(accepted.get() > 100);
}
