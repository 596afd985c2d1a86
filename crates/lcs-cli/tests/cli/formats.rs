//! What each format prints.

use serde_json::json;

use crate::{Files, lcs};

#[test]
fn json_has_the_fixed_keys() {
    let expected = json!({"kind": "dna", "length": 4, "matches": [
        {"length": 4, "text": "GATC", "mismatches": [], "occurrences": [
            {"string": 0, "file": "a", "record": "r2", "start": 1, "end": 5, "strand": "+"},
            {"string": 1, "file": "b", "record": null, "start": 0, "end": 4, "strand": "+"}]}]});
    assert_eq!(Files::new(&[">r1\nTT\n>r2 second\nngatc\n", "GATC"]).json(""), expected);
    assert_eq!(
        Files::new(&["ab", "cd"]).json(""),
        json!({"kind": "text", "length": 0, "matches": []})
    );
    assert_eq!(Files::new(&["a\0$b", "\0$"]).json("--as bytes")["matches"][0]["text"], "0024");
}

#[test]
fn json_places_text_in_the_file_as_saved() {
    let found = Files::new(&["\u{FEFF}é\r\n-дом\r\n", "дом"]).json("");
    let expected = json!({"string": 0, "file": "a", "record": null, "start": 3, "end": 6, "strand": "+",
        "line": 2, "column": 2, "byte_start": 8, "byte_end": 14});
    assert_eq!(found["matches"][0]["occurrences"][0], expected);
    assert!(lcs("-s -f json ab b").text().contains(r#""file":null"#));
}

#[test]
fn json_quotes_up_to_65536_letters() {
    for (len, is_quoted) in [(65_536, true), (65_537, false)] {
        let found = Files::new(&["x".repeat(len), "x".repeat(len)]).json("");
        assert_eq!(
            (&found["length"], found["matches"][0]["text"].is_string()),
            (&json!(len), is_quoted)
        );
    }
}

#[test]
fn the_human_format_shortens_and_escapes() {
    let shared = format!("\u{1b}[2J{}\tend", "0123456789".repeat(9));
    let outcome =
        Files::new(&[format!("a first line\n{shared} and much more"), format!("{shared}!")])
            .run("");
    let expected = r"length 98 (text)
  a  [13, 111)  line 2, column 1
   …irst line\n[\u{1b}[2J012345678901234567890…901234567890123456789\tend] and much …
  b  [0, 98)  line 1, column 1
               [\u{1b}[2J012345678901234567890…901234567890123456789\tend]!
";
    assert_eq!(outcome.text(), expected);
}

#[test]
fn colour_is_for_terminals_and_yields_to_no_color() {
    let files = Files::new(&["text"]);
    let is_coloured = |variables: &[&str]| {
        let mut command = files.command("a a");
        command.env_clear().envs(variables.iter().map(|name| (name, "1")));
        command.output().unwrap().stdout.contains(&0x1B)
    };
    assert!(
        !is_coloured(&[])
            && is_coloured(&["CLICOLOR_FORCE"])
            && !is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"])
    );
}

#[test]
fn explain_goes_to_standard_error() {
    let outcome = lcs("-s -f raw --explain banana ananas");
    assert_eq!(outcome.text(), "anana");
    for part in ["instruction set: ", "round 1: threshold ", " anchors; solvers: ", " ms"] {
        assert!(outcome.stderr.contains(part), "{outcome:?}");
    }
}
