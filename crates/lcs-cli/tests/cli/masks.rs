//! `--mask` and `--not-in`.

use serde_json::{Value, json};

use crate::{Files, random_text};

fn parsed(files: &Files, arguments: &str) -> Value {
    files.shell(&format!("lcs -f json {arguments}")).json()
}

#[test]
fn masked_letters_match_nothing_and_are_shown_as_read() {
    let files = Files::new(&[">a\nacgtacggGATTACAt\n", ">b\nACGTACGGGATTACCT\n"]);
    let answer = files.json("--mask lower");
    assert_eq!((&answer["matches"][0]["text"], &answer["masked"]), (&json!("GATTAC"), &json!(9)));
    // A masked letter is a mismatch.
    assert_eq!(files.json("--mask lower -k 1")["length"], 7);
    assert_eq!(files.json("--mask lower --query")["length"], 6);
    assert_eq!(files.json("")["masked"], Value::Null);
    let shown = files.run("--mask lower");
    assert!(shown.text().contains("ACGTACGG[GATTAC]AT"), "{shown:?}");
    assert!(shown.text().ends_with("9 letters were masked\n") && shown.stderr.is_empty());
    assert!(files.run("--mask lower -f bed").stderr.contains("9 letters were masked"));
}

#[test]
fn runs_are_masked_in_every_kind_of_input() {
    for (kind, unit, letters_in_unit, tail, length) in [
        ("dna", "CAG", 3, "TTATT", 5),
        ("protein", "QP", 2, "MKV", 3),
        ("text", "字=", 2, "end", 3),
        ("bytes", "\0", 1, "end", 3),
        ("u16", "abcd", 2, "wxyz", 2),
        ("u32", "abcd", 1, "wxyz", 1),
        ("words", "na ba ", 2, "hey now", 2),
    ] {
        let copies = 24 / letters_in_unit;
        let [long, short] = [copies, copies - 1].map(|copies| unit.repeat(copies) + tail);
        let answer = Files::new(&[&long, &long]).json(&format!("--as {kind} --mask runs"));
        assert_eq!((&answer["length"], &answer["masked"]), (&json!(length), &json!(48)), "{kind}");
        let answer = Files::new(&[&short, &short]).json(&format!("--as {kind} --mask runs"));
        assert_eq!(answer["masked"], 0, "{kind}");
    }
}

#[test]
fn a_background_masks_its_windows_for_every_question() {
    let [gene, marker] = [(1, 60), (2, 30)].map(|(seed, len)| random_text(seed, b"ACGT", len));
    let pair = |base| char::from(b"TGCA"["ACGT".find(base).unwrap()]);
    let turned = String::from_iter(gene.chars().rev().map(pair));
    let files = Files::new(&[
        format!(">a\n{gene}N{marker}\n"),
        format!(">b\n{marker}N{gene}\n"),
        format!(">c\n{}\n", &turned[..45]),
        format!(">d\n{}\n", &turned[30..]),
    ]);
    for (arguments, length) in [
        ("--not-in c a b", 60),
        ("-b --not-in c a b", 30),
        ("-b --not-in c --window 46 a b", 60),
        ("-b --not-in d a b", 30),
        ("-b --not-in <(cat c) --not-in d -k 1 a b", 30),
        ("-b --not-in c -l 25 a b", 30),
        ("-b --not-in c -l 25 --spans a b", 30),
        ("-b --not-in c -r a b", 30),
        ("-b --not-in <(cat c) --query a b", 30),
    ] {
        assert_eq!(parsed(&files, arguments)["length"], length, "{arguments}");
    }
    assert_eq!(parsed(&files, "-b --not-in c --not-in d a b")["masked"], 120);
    files.shell("lcs --not-in missing a b").assert_error("missing");
}

/// Half of the corpus is masked, in stretches so short that some lie across any border of batches.
#[test]
fn a_stream_is_masked_as_its_whole_records_are() {
    let alphabet = b"abcdefghijklmnopqrstuvwxyz";
    for (kind, gap, count) in [("text", "", 60_000), ("words", " ", 30_000)] {
        let spaced = |text: &str| String::from_iter(text.chars().map(|it| format!("{it}{gap}")));
        let shared = random_text(1, alphabet, 20);
        let piece = |index: u64| format!("0{}1{shared}2{index}", "xy".repeat(12));
        let corpus = spaced(&String::from_iter((0..count).map(piece)));
        let files = Files::new(&[spaced("0xyxyx"), corpus, spaced(&shared)]);
        let masks = format!("--as {kind} --mask runs --not-in c --window 20");
        assert_eq!(parsed(&files, &format!("{masks} a b"))["masked"], 44 * count, "{kind}");
        let streamed = parsed(&files, &format!("{masks} --max-memory 48M --query a b"));
        assert_eq!((&streamed["masked"], &streamed["length"]), (&json!(44 * count), &json!(1)));
    }
}

#[test]
fn a_background_does_not_turn_text_into_bytes() {
    let files = Files::new(&["café\r\ncrème".as_bytes(), "café\ncrème".as_bytes(), b"\0\xFF\x01"]);
    for query in ["", "--query"] {
        files.shell(&format!("lcs --not-in c {query} a b")).assert_error("--as bytes");
        let answer = files.shell(&format!(
            "mkdir -p d; cp c d; echo z > d/z; echo z > d/y; lcs -f json --not-in d {query} a b"
        ));
        assert!(answer.text().contains(r#""length":10"#), "{answer:?}");
        assert!(answer.stderr.contains("skipped 1 file"), "{answer:?}");
    }
}
