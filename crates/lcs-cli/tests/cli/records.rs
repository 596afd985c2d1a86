//! Records that flags make, and words: how each is found and shown in every format.

use serde_json::json;

use crate::Files;

#[test]
fn records_of_tokens_go_by_their_numbers() {
    let files = Files::new(
        &[[1, 2, 0, 3, 4, 5, 0], [2, 0, 3, 4, 5, 9, 0]]
            .map(|tokens| tokens.map(u16::to_le_bytes).concat()),
    );
    assert_eq!(files.json("--as u16")["length"], 5);
    let flags = "--as u16 --separator 0";
    let found = &files.json(flags)["matches"][0];
    assert_eq!(
        (&found["text"], &found["occurrences"][0]["record_index"]),
        (&json!("030004000500"), &json!(1))
    );
    assert!(files.run(&format!("{flags} -f bed")).text().starts_with("a#1\t0\t3\t"));
    assert!(files.run(&format!("{flags} -f tsv")).text().contains("\ta\t#1\t0\t3\t"));
    let shown = files.run(flags);
    assert!(shown.text().contains("a  record 1  [0, 3)") && shown.text().contains("[3 4 5]"));
}

#[cfg(unix)]
#[test]
fn padding_makes_no_records_and_no_matches() {
    for (padding, flags) in [(0, "--separator 0"), (-100, "")] {
        let pad = |row: [i32; 7]| row.map(|token| if token == 0 { padding } else { token });
        let rows = [[5, 6, 0, 0, 0, 0, 0], [7, 8, 9, 0, 0, 0, 0]].map(pad);
        let files = Files::new(&[&rows[..], &rows[1..]].map(|rows| crate::array("<i4", rows)));
        assert_eq!(files.run(&format!("-f json {flags} --query")).lengths(), [0, 3]);
    }
}

#[test]
fn words_are_found_through_wrapping_and_shown_as_saved() {
    let files = Files::new(&[
        "So: the old ferry,\r\n  leaves at dawn. Fine café.",
        "THE OLD\nFERRY leaves at dusk (fine cafe\u{301})",
    ]);
    let found = &files.json("--as words")["matches"][0];
    assert_eq!(found["text"], "the old ferry,\r\n  leaves at");
    assert_eq!(
        found["occurrences"][0],
        json!({"string": 0, "file": "a", "record": null, "start": 1, "end": 6, "strand": "+", "line": 1, "column": 5, "byte_start": 4, "byte_end": 31})
    );
    for strategy in ["auto", "paper"] {
        assert_eq!(
            files.json(&format!("--as words -k 1 --strategy {strategy}"))["matches"][0]["mismatches"],
            json!([5])
        );
    }
    assert_eq!(
        files.json("--as words -n 2 --strategy suffix-array")["matches"][1]["text"],
        "Fine café"
    );
    assert!(
        files
            .run("--as words")
            .text()
            .contains("So: [the old ferry,\\r\\n  leaves at] dawn. Fine …")
    );
    assert!(files.run("--as words --lines -f bed").text().starts_with("a:1\t1\t3\t"));
}

#[test]
fn a_long_passage_of_words_is_printed_whole() {
    let text = String::from_iter((0..70_000).map(|number| format!("w{number}, ")));
    assert_eq!(
        Files::new(&[&text, &text]).run("--as words -f raw").text(),
        text.trim_end_matches(", ")
    );
}

#[test]
fn a_flag_that_would_have_no_effect_is_refused() {
    let (text, fasta) = (Files::new(&["one two", "two"]), Files::new(&[">a\nACGT", ">b\nACGT"]));
    text.run("--as bytes --lines")
        .assert_error("--lines applies to text, words and bare sequences");
    text.run("--as words --separator 0").assert_error("--separator applies to bytes and tokens");
    text.run("--separator 256").assert_error("--separator 256 cannot occur");
    text.run("--separator 0 --field text").assert_error("use one of them");
    fasta.run("--lines").assert_error("--lines has no effect");
    fasta.run("--separator 0").assert_error("not to --as dna");
}
