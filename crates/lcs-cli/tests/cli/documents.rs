//! `--field`: documents of JSON and of tables, with all their strings.

use serde_json::{Value, json};

use crate::compressed::compress;
use crate::{Files, Outcome};

const QUESTIONS: &str = "{\"q\": \"How far is the next port?\"}\n{\"q\": \"Nothing alike\"}\n";
const LEAK: &str = "so, how far is the next port";

fn audit(corpus: &[u8], fields: &str) -> Outcome {
    let files = Files::new(&[QUESTIONS.as_bytes(), corpus]);
    files.run(&format!("-f json --as words --field q {fields} --query"))
}

/// The characters that an occurrence names in the `documents`.
fn sliced(documents: &[Value], at: &Value) -> String {
    let number = |key: &str| at[key].as_u64().unwrap() as usize;
    let pointer = format!("/{}", at["field"].as_str().unwrap().replace('.', "/"));
    let string = documents[number("line") - 1].pointer(&pointer).unwrap().as_str().unwrap();
    string.chars().take(number("char_end")).skip(number("char_start")).collect()
}

#[test]
fn every_format_names_the_document() {
    let second = "{\"text\": \"no\"}\n\n{\"body\": \"un été\", \"id\": \"=q 1\"}\n";
    let files = Files::new(&[
        br#"{"text": "l'\u00e9t\u00e9"}"#.to_vec(),
        compress("zstd", second.as_bytes()),
    ]);
    let flags = "--field text --field body";
    assert_eq!(
        files.json(flags)["matches"][0]["occurrences"],
        json!([
            {"string": 0, "file": "a", "record": null, "start": 2, "end": 5, "strand": "+", "line": 1,
                "field": "text", "char_start": 2, "char_end": 5},
            {"string": 1, "file": "b", "record": "=q 1", "start": 3, "end": 6, "strand": "+", "line": 3,
                "field": "body", "char_start": 3, "char_end": 6},
        ])
    );
    let text = |format| files.run(&format!("{flags} -f {format}")).text().replace('\t', "|");
    assert_eq!(text("bed"), "a:1|2|5|match1|0|+\n=q_1|3|6|match1|0|+\n");
    assert!(text("tsv").ends_with("b|'=q 1|3|6|+|3|||été|body|3|6\n"), "{}", text("tsv"));
    assert!(text("human").contains("b  =q 1  [3, 6)  line 3"), "{}", text("human"));
}

#[test]
fn documents_are_found_however_they_are_wrapped() {
    let documents = [json!({"text": "first"}), json!({"text": LEAK})];
    let lines = documents.each_ref().map(Value::to_string);
    for corpus in [
        json!(documents).to_string(),
        format!("{:#}", json!(documents)),
        format!("{:#}\n{:#}", documents[0], documents[1]),
        lines.concat(),
        lines.join("\r"),
        lines.join(",\n"),
        lines.map(|line| format!("\u{FEFF}{line}\r\n")).concat(),
    ] {
        let outcome = audit(corpus.as_bytes(), "--field text");
        assert_eq!((outcome.lengths(), &outcome.stderr[..]), (vec![6, 0], ""), "{corpus}");
        assert_eq!(outcome.json()["searched"], json!({"files": 1, "records": 2, "letters": 8}));
    }
    let array = format!("{:#}", json!([{"q": "the next port"}, {"q": "so"}]));
    let files = Files::new(&[array, json!({"q": LEAK}).to_string()]);
    assert_eq!(files.run("-f json --as words --field q --query").lengths(), [3, 1]);
}

#[test]
fn what_is_not_json_is_named_by_its_line() {
    let line = json!({"text": LEAK});
    for (corpus, number) in [
        (format!("// exported\n{line}\n"), 1),
        (format!("```json\n{line}\n```\n"), 1),
        (format!("12:00:01 {line}\n"), 1),
        (format!("{{'text': '{LEAK}'}}\n"), 1),
        (format!("{line}\ndone\n"), 2),
    ] {
        audit(corpus.as_bytes(), "--field text").assert_error(&format!("b: line {number}: "));
    }
}

#[test]
fn what_python_writes_is_read() {
    for odd in [
        r#""text": "a", "score": NaN"#,
        r#""text": "cut \ud83d""#,
        r#""text": null"#,
        r#""text": NaN"#,
    ] {
        let corpus = format!("{{{odd}}}\n{{\"text\": \"{LEAK}\", \"loss\": -Infinity}}\n");
        assert_eq!(audit(corpus.as_bytes(), "--field text").lengths(), [6, 0], "{odd}");
    }
}

#[test]
fn every_string_of_every_named_field_is_read_alone() {
    let turns = json!([{"role": "user", "content": "how far"}, {"role": "bot", "content": LEAK}]);
    for (document, fields, length, field) in [
        (json!({"in": "Answer.", "out": LEAK}), "--field in --field out", 6, "out"),
        (json!({"in": "how far is the", "out": "next port"}), "--field in --field out", 4, "in"),
        (json!({"turns": turns}), "--field turns", 6, "turns.1.content"),
        (json!({"turns": turns}), "--field turns.content", 6, "turns.1.content"),
        (json!({"turns": turns}), "--field turns.0.content", 2, "turns.0.content"),
        (json!({"a.b": "far", "a": {"b": LEAK}}), "--field a.b", 1, "a.b"),
    ] {
        let answer = audit(document.to_string().as_bytes(), fields).json();
        let record = &answer["records"][0];
        assert_eq!(
            (&record["length"], &record["occurrences"][1]["field"]),
            (&json!(length), &json!(field))
        );
        assert_eq!(answer["searched"]["records"], 1);
    }
}

#[test]
fn lists_of_integers_are_tokens() {
    let files =
        Files::new(&[r#"{"ids": [9, 70000, 4, 5]}"#, "{\"ids\": [1]}\n{\"ids\": [70000, 4, 6]}"]);
    let answer = files.json("--field ids");
    assert_eq!((&answer["kind"], &answer["length"]), (&json!("u32"), &json!(2)));
    files.run("--as words --field ids").assert_error("for tokens use --as u32");
    assert_eq!(files.json("--as u32 --field ids"), answer);
}

#[test]
fn spans_say_which_characters_to_cut() {
    let documents = [
        json!({"title": "ten green bottles", "turns": []}),
        json!({"title": "😀\r\n\r\n", "turns": ["é\r\n“Ten green\r\nbottles”", "(ten green bottles)"]}),
    ];
    let files = Files::new(&[documents.each_ref().map(Value::to_string).join("\n")]);
    for (flags, expected) in [
        ("--as words -l 3", &["Ten green\r\nbottles", "ten green bottles"][..]),
        ("-l 9", &["ten green bottles"]),
        ("-i -l 9", &["Ten green", "ten green bottles"]),
    ] {
        let answer = files.json(&format!("--field title --field turns -r --spans {flags}"));
        let spans = answer["matches"].as_array().unwrap().iter();
        let cut = Vec::from_iter(spans.map(|span| sliced(&documents, &span["occurrences"][0])));
        assert_eq!(cut, expected, "{flags}");
    }
}

#[test]
fn side_files_of_a_data_set_are_skipped_and_counted() {
    let shard = compress("gzip", json!({"text": LEAK}).to_string().repeat(9).as_bytes());
    let root = Files::tree(&[
        ("questions.jsonl", QUESTIONS.as_bytes()),
        ("set/README.md", b"Nothing alike here."),
        ("set/info.json", br#"{"version": 1, "splits": ["train"]}"#),
        ("set/data/train.jsonl.gz", &shard),
    ]);
    let outcome =
        root.shell("lcs -f json --as words --field q --field text --query questions.jsonl set");
    assert_eq!(outcome.lengths(), [6, 0]);
    outcome.assert_note("skipped 2 files");
}

#[test]
fn guides_come_in_a_table() {
    let genome = crate::random_text(1, b"ACGT", 3000);
    let table = format!("id\tsequence\ng0\t{}\ng1\t{}\n", &genome[410..430], &genome[2210..2230]);
    let files = Files::new(&[table, format!(">chr\n{genome}")]);
    let found = files.json("-b --field sequence --query");
    for (query, start) in [410, 2210].into_iter().enumerate() {
        let row = &found["records"][query];
        let place = (&row["record"], &row["length"], &row["occurrences"][1]["start"]);
        assert_eq!(place, (&json!(format!("g{query}")), &json!(20), &json!(start)));
    }
}

#[test]
fn as_code_tells_formulas_apart() {
    let lines =
        |field, formula| format!("{{\"{field}\": \"{formula}\"}}\n{{\"{field}\": \"( [ <\"}}\n");
    let files = Files::new(&[lines("q", "Solve 3x + 5 = 2y"), lines("text", "Solve  3x - 5 =2y")]);
    let lengths =
        |kind| files.run(&format!("-f json --as {kind} --field q --field text --query")).lengths();
    assert_eq!((lengths("words"), lengths("code")), (vec![4, 0], vec![3, 3]));
}

#[test]
fn parquet_cannot_come_from_a_pipe() {
    let outcome =
        Files::new(&["fox"]).feed("--field text a -", &[&b"PAR1\x15"[..], &[0; 50_000]].concat());
    outcome.assert_error("-: Parquet is read from its end");
}
