//! What each format prints.

use serde_json::json;

use crate::{Files, lcs};

#[test]
fn json_has_the_fixed_keys() {
    let expected = json!({"kind": "dna", "length": 4, "matches": [
        {"length": 4, "text": "GATC", "mismatches": [], "occurrences": [
            {"string": 0, "file": "a", "record": "r2", "record_index": 1, "start": 1, "end": 5, "strand": "+"},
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
    …irst line\n[\u{1b}[2J012345678901234567890123456789012345678901234567890123
    456789012345678901234567890123456789\tend] and much …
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

#[test]
fn tsv_fields_stay_text() {
    let files = Files::new(&["=A1\t\"x\"\\\ny", "=A1\t\"x\"\\\ny"]);
    let row = files.run("-f tsv").text().lines().nth(1).unwrap().to_owned();
    assert_eq!(row, "1\t10\t0\ta\t\t0\t10\t+\t1\t1\t\t'=A1\\t\"x\"\\\\\\ny");
    assert!(
        Files::new(&[">@SUM(1)\nACGT", ">-2\nACGT"]).run("-f tsv").text().contains("\t'@SUM(1)\t")
    );
}

#[test]
fn nameless_records_go_by_their_file_and_line() {
    let bed = Files::new(&["one\n\ntwo", "twos"]).run("--as lines -f bed");
    assert_eq!(bed.text(), "a:3\t0\t3\tmatch1\t0\t+\nb:1\t0\t3\tmatch1\t0\t+\n");
}

#[test]
fn a_passage_is_wrapped_at_the_terminals_width() {
    let passage = String::from_iter((0..140).map(|number| format!("w{number:03} ")));
    let files = Files::new(&[format!("({passage})"), format!("<{passage}>")]);
    for width in [60, 120] {
        let output = files.command("a b").env("COLUMNS", width.to_string()).output().unwrap();
        let rows = str::from_utf8(&output.stdout).unwrap().lines().skip(2);
        let rows = Vec::from_iter(rows.map_while(|row| row.strip_prefix("    ")));
        assert_eq!(rows.concat(), format!("([{passage}])"));
        assert!(rows.iter().all(|row| row.len() + 4 <= width) && rows[0].len() + 9 > width);
    }
}

#[test]
fn bytes_are_shown_as_text_if_they_are_mostly_printable() {
    let shown = |content: &[u8]| {
        Files::new(&[content, content])
            .run("--as bytes")
            .text()
            .lines()
            .nth(2)
            .unwrap()
            .trim()
            .to_owned()
    };
    assert_eq!(shown(b"a stray \x92 in plain English\x1b"), r"[a stray \x92 in plain English\x1b]");
    assert_eq!(shown(b"\0\x01ab\xFF"), "[00 01 61 62 ff]");
}

#[test]
fn mismatches_are_marked_also_where_the_match_is_shortened() {
    let text = |middle| format!("{}{middle}{}", "x".repeat(600), "z".repeat(600));
    let outcome = Files::new(&[text('語'), text('y')]).run("-k 1");
    let lines = Vec::from_iter(outcome.text().lines());
    assert_eq!(lines[0], "length 1201 (text), 1 mismatch at offset 600");
    let marked = Vec::from_iter(lines.windows(2).filter(|pair| pair[1].contains('^')));
    assert!(
        lines
            .iter()
            .map(|line| line.trim_matches([' ', '^']))
            .collect::<String>()
            .contains("x…xxx語zzz…z")
    );
    assert!(marked[0][0].contains('語') && marked[0][1].trim() == "^^");
    assert_eq!(marked[1][0].chars().position(|c| c == 'y'), marked[1][1].find('^'));
}

fn plot(files: &Files, flags: &str) -> String {
    assert_eq!(files.run(&format!("--plot p.svg -f bed {flags}")).stderr, "");
    std::fs::read_to_string(files.directory.path().join("p.svg")).unwrap()
}

#[test]
fn the_plot_escapes_names_and_draws_both_strands() {
    let svg = plot(
        &Files::new(&[">a<b&c\u{1}\nAAAACCCCGAGAGAGA\n", ">q\nGGGGTTTTGAGAGAGA\n"]),
        "-b -l 8",
    );
    assert!(svg.contains(" a&lt;b&amp;c\\u{1} (bases)</text>") && svg.contains("id='longest'"));
    assert!(
        svg.contains("d='M360 360L720 720' stroke='#0072B2'")
            && svg.contains("d='M0 360L360 0' stroke='#D55E00'")
    );
    assert!(plot(&Files::new(&["", ""]), "").contains("No match"));
}

#[test]
fn the_plot_stays_small_with_many_matches() {
    let svg = plot(
        &Files::new(&[1, 2].map(|seed| testkit::random_string(seed, b"ACGT", 10_000))),
        "-b -l 5",
    );
    let count: usize =
        svg.split(" matches;").next().unwrap().rsplit('>').next().unwrap().parse().unwrap();
    assert!(count > 100_000 && svg.len() < 500_000, "{count} matches in {} bytes", svg.len());
}
