//! Records that flags make, and words: how each is found and shown in every format.

use serde_json::json;

use crate::Files;
use crate::compressed::compress;

#[test]
fn json_lines_give_the_decoded_field_with_its_line_and_id() {
    let second = compress(
        "zstd",
        "{\"text\": \"no\"}\n\n{\"body\": \"un été\", \"id\": \"=q 1\"}\n".as_bytes(),
    );
    let files = Files::new(&[&br#"{"text": "l'\u00e9t\u00e9"}"#[..], &second]);
    let flags = "--field text --field body";
    assert_eq!(
        files.json(flags)["matches"][0]["occurrences"],
        json!([
            {"string": 0, "file": "a", "record": null, "start": 2, "end": 5, "strand": "+", "line": 1},
            {"string": 1, "file": "b", "record": "=q 1", "start": 3, "end": 6, "strand": "+", "line": 3},
        ])
    );
    assert_eq!(
        files.run(&format!("{flags} -f bed")).text(),
        "a:1\t2\t5\tmatch1\t0\t+\n=q_1\t3\t6\tmatch1\t0\t+\n"
    );
    assert!(
        files.run(&format!("{flags} -f tsv")).text().ends_with("b\t'=q 1\t3\t6\t+\t3\t\t\tété\n")
    );
    assert!(files.run(flags).text().contains("b  =q 1  [3, 6)  line 3\n"));
    assert!(files.run("").stderr.contains("name a field with --field"));
    files.run("--field text").assert_error("b: line 3: no field \"text\"");
}

#[test]
fn lines_of_bare_sequences_are_records_when_asked() {
    let files = Files::new(&[
        "CCCCGATTACA\nTGCATGGGGGGGGGGGGGGGGGGGGGGG\n",
        "AAAAAAAAAAAAAAAAAAAAAAAAGATTACATGCATAA\n",
    ]);
    assert_eq!(files.json("")["length"], 12);
    assert!(files.run("--as dna").stderr.contains("add --lines"));
    let outcome = files.run("--lines -f bed");
    assert!(outcome.text().starts_with("a:1\t4\t11\t") && outcome.stderr.is_empty(), "{outcome:?}");
    assert_eq!(files.json("--lines --as text"), files.json("--as lines"));
}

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
    assert!(files.run(flags).text().contains("a  record 1  [0, 3)"));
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
    text.run("--as u16 --field text").assert_error("--field applies to");
    fasta.run("--lines").assert_error("--lines has no effect");
    fasta.run("--separator 0").assert_error("not to --as dna");
}
