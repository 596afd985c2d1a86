//! Documents of JSON, against taking their strings from what `serde_json` makes of them.

use proptest::collection::{btree_map, vec};
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};
use testkit::check;

use super::batches::read_both_ways;
use super::{encoded, failure, inputs, line_ends, records};
use crate::{Kind, Reader};

fn values() -> impl Strategy<Value = Value> {
    let string = "[abé😀 \"\\\\\r\n\u{FEFF}]{0,40}".prop_map(Value::from);
    prop_oneof![4 => string, 1 => Just(Value::Null)].prop_recursive(3, 10, 3, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..3).prop_map(Value::from),
            btree_map("[xy]", inner, 0..3).prop_map(Value::from_iter),
        ]
    })
}

/// The path and the content of each string that is not empty.
fn strings_below(path: String, value: &Value) -> Vec<(String, &str)> {
    let below =
        |step: &dyn std::fmt::Display, value| strings_below(format!("{path}.{step}"), value);
    match value {
        Value::String(string) if !string.is_empty() => vec![(path, string)],
        Value::Array(list) => list.iter().zip(0..).flat_map(|(it, at)| below(&at, it)).collect(),
        Value::Object(object) => object.iter().flat_map(|(key, it)| below(key, it)).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn each_string_is_a_record_however_the_file_is_saved() {
    let documents = vec((option::of("[a-cé\"]{1,4}"), values(), values()), 0..5);
    let saving = (any::<[bool; 2]>(), line_ends(), 0..4usize);
    let kinds = select(&[Kind::Text, Kind::Words, Kind::Bytes][..]);
    check(1500, (documents, saving, kinds, 1..200usize), |(documents, saving, kind, batch_len)| {
        let ([is_array, is_pretty], end, encoding) = saving;
        let (mut file, mut expected) = (String::from(if is_array { "[" } else { "" }), Vec::new());
        let documents = [documents, vec![(None, json!("z"), Value::Null)]].concat();
        for (number, (id, text, body)) in documents.iter().enumerate() {
            file += if is_array && number > 0 { ",\n" } else { "\n" };
            let line = 1 + file.matches('\n').count() as u64;
            let object = json!({"body": body, "meta": {"text": [1]}, "text": text, "id": id});
            file += &if is_pretty { format!("{object:#}") } else { object.to_string() };
            let strings = [strings_below("text".into(), text), strings_below("body".into(), body)];
            expected
                .extend(strings.concat().into_iter().map(|it| (number, id.as_deref(), line, it)));
        }
        file += if is_array { "]" } else { "" };
        let file = encoded(&file.replace('\n', end).replace('😀', r"\ud83d\ude00"), encoding);
        let reader = Reader::new().kind(kind).field("text").field("body");
        let corpus = read_both_ways(&reader, &inputs(&[file]), batch_len);

        let field_of = |record| Some((record, crate::Record::in_document(record)?.field?));
        let found = Vec::from_iter(corpus.records(0).filter_map(field_of));
        assert_eq!(found.len(), expected.len());
        for ((record, field), (number, id, line, (path, text))) in found.into_iter().zip(expected) {
            assert_eq!(
                (record.number(), record.name(), record.line(), field),
                (number, id, Some(line), &path[..])
            );
            let unified = |text: &str| text.replace("\r\n", "\n").replace('\r', "\n");
            let letters = match kind {
                Kind::Text => unified(text),
                Kind::Words => text.trim_matches(|it: char| !it.is_alphabetic()).to_owned(),
                _ => text.to_owned(),
            };
            let all = String::from_utf8(record.bytes(0..record.len())).unwrap();
            assert_eq!(all.trim_matches('\u{FEFF}'), letters.trim_matches('\u{FEFF}'));
            for at in (0..record.len()).filter(|_| kind != Kind::Bytes) {
                let range = corpus.places().characters(record, at..at + 1).unwrap();
                let sliced = text.chars().take(range.end as usize).skip(range.start as usize);
                assert_eq!(unified(&String::from_iter(sliced)), record.spell(at..at + 1));
            }
        }
    });
}

#[test]
fn other_inputs_are_read_as_usual() {
    let reader = Reader::new().field("seq");
    let long = "GATTACA".repeat(30_000);
    let lines = format!("{{\"s\\u0065q\": \"{long}\", \"id\": 7}}\r\n{{\"seq\": \"acgt\"}}");
    let corpus = read_both_ways(&reader, &inputs(&[&lines, ">a\nACGT"]), 50_000);
    assert_eq!(records(&corpus, 0), [(Some("7".to_owned()), long), (None, "ACGT".to_owned())]);
    let prose = "seq: x";
    assert_eq!(
        records(&reader.read(&inputs(&[&lines, prose])).unwrap(), 1),
        [(None, prose.to_owned())]
    );
    assert!(
        reader.read(&inputs(&[prose])).unwrap().notes()[0].starts_with("--field has no effect")
    );
}

#[test]
fn a_bad_line_is_refused_with_its_number() {
    let deep = format!(r#"{{"text": "a", "x": {}{}}}"#, "[".repeat(100_000), "]".repeat(100_000));
    for (line, message) in [
        (&br#"{"body": "a"}"#[..], r#"no field "text"; its fields are "body""#),
        (br#"{"text": 5}"#, r#"the field "text" is not a string"#),
        (br#"{"text": "a"#, "but the file ends"),
        (br#"{"text": "a"} and more"#, "expected an object, but found `and more`"),
        (br#"["a"]"#, "not an object of JSON"),
        (br#"[{"text": "a"}"#, "the file ends in the middle of an array"),
        (deep.as_bytes(), "1000 levels"),
    ] {
        let found = failure(
            &Reader::new().field("text"),
            &[[b"{\"text\": \"ok\"}\r\n\r\n", line].concat()],
        );
        assert!(found.starts_with("a: line 3: ") && found.contains(message), "{found}");
    }
}

#[test]
fn lines_are_accepted_and_decoded_as_serde_does() {
    let string = r#"([a é😀]{1,20}|\\["\\/bfntx]|\\u(0041|00e9|d83d\\ude00|12)|[\t"]){0,5}"#;
    // Long strings are decoded in blocks.
    let valid = r#"([a é]{1,70}|\\["\\/nt]|\\u00e9){0,12}"#;
    let rest = r#"( ?,| )?("b": ?(1|-|1x|true|\[1, "\]"\]|\{\}|null) ?)?,?\}? ?\}?"#;
    let (accepted, reader) = (std::cell::Cell::new(0), Reader::new().kind(Kind::Bytes).field("a"));
    check(5000, ((valid, string, valid), rest), |((before, string, after), rest)| {
        let line = format!(r#"{{"a" : "{before}{string}{after}"{rest}"#);
        let ours = reader.read(&inputs(&[format!("{{\"a\": \"z\"}}\n{line}")])).ok();
        let theirs = serde_json::from_str::<Value>(&line).ok();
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

#[test]
fn lines_that_threads_share_are_read_as_one_thread_reads_them() {
    let odd = [
        "{\"text\":\n\"wrapped\"}",
        "[{\"text\": \"a\"},\n{\"text\": \"b\"}]",
        "",
        "{\"text\": 1}",
        "{\"text\"",
    ];
    let line = prop_oneof![60 => "[a-cé]{0,60}".prop_map(|it| json!({"text": it}).to_string()), 1 => select(odd.to_vec()).prop_map(String::from)];
    let pools =
        [1, 3].map(|count| rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap());
    let shared = || crate::parse::SHARED_PIECES.load(std::sync::atomic::Ordering::Relaxed);
    let before = shared();
    check(300, (vec(line, 0..80), line_ends(), 1..400usize), |(lines, end, piece_len)| {
        let file = format!("{{\"text\": \"first\"}}\n{}", lines.join(end));
        let mut reader = Reader::new().kind(Kind::Text).field("text");
        reader.options.piece_len = Some(piece_len);
        let [alone, together] = pools.each_ref().map(|pool| {
            let corpus = pool
                .install(|| reader.read(&inputs(&[&file])))
                .map_err(|error| error.to_string())?;
            let places = Vec::from_iter(
                corpus.records(0).map(|it| (it.number(), it.line(), it.start_in_file())),
            );
            Ok::<_, String>((records(&corpus, 0), places))
        });
        assert_eq!(together, alone);
    });
    assert!(shared() > before + 1000);
}
