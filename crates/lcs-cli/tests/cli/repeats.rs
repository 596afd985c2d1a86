//! `-r` and `--spans`.

use serde_json::{Value, json};
use testkit::random_string;

use crate::{Files, lcs};

/// For each match, these keys of each occurrence.
fn places(answer: &Value, keys: &[&str]) -> Value {
    let list = |value: &Value| value.as_array().unwrap().clone();
    let row = |place: Value| Value::from_iter(keys.iter().map(|&key| place[key].clone()));
    let rows = |found: Value| Value::from_iter(list(&found["occurrences"]).into_iter().map(row));
    list(&answer["matches"]).into_iter().map(rows).collect()
}

#[test]
fn a_repeat_may_overlap_turn_or_lie_in_another_file() {
    let keys = ["file", "start", "end", "strand"];
    for (flags, files, expected) in [
        ("", &["abababa"][..], json!([[["a", 0, 5, "+"], ["a", 2, 7, "+"]]])),
        ("", &["xyz", "axy", "xyb"], json!([[["a", 0, 2, "+"], ["b", 1, 3, "+"]]])),
        ("-a", &["xy-xy+xy"], json!([[["a", 0, 2, "+"], ["a", 3, 5, "+"], ["a", 6, 8, "+"]]])),
        ("-n 1", &["one, two; one"], json!([[["a", 0, 3, "+"], ["a", 10, 13, "+"]]])),
        ("-b", &[">g\nAACAGNCTGTT\n"], json!([[["a", 0, 5, "+"], ["a", 6, 11, "-"]]])),
        ("-b", &[">g\nAGAATTCA\n"], json!([[["a", 1, 7, "+"], ["a", 1, 7, "-"]]])),
        ("", &["abc"], json!([])),
    ] {
        let answer = Files::new(files).json(&format!("-r {flags}"));
        assert_eq!(places(&answer, &keys), expected, "{flags} {files:?}");
    }
}

#[test]
fn spans_say_which_bytes_to_cut() {
    let text = "é first copy é\r\nanother line\r\nü first copy ü, another one";
    let files = Files::new(&[text]);
    let answer = files.json("-r -l 7 --spans");
    let spans = places(&answer, &["byte_start", "byte_end"]);
    let spans: Vec<[[usize; 2]; 1]> = serde_json::from_value(spans).unwrap();
    let cut = Vec::from_iter(spans.iter().map(|&[[start, end]]| &text[start..end]));
    assert_eq!((cut, &answer["covered"]), (vec![" first copy ", "another "], &json!(20)));

    let table = files.run("-r -l 7 --spans -f tsv");
    let rows = Vec::from_iter(table.text().lines().map(|row| Vec::from_iter(row.split('\t'))));
    let column = rows[0].iter().position(|&name| name == "byte_start").unwrap();
    assert_eq!(rows[1][column], spans[0][0][0].to_string());
    assert!(files.run("-r -l 7 --spans").text().starts_with("2 spans (text): 20 of 55 letters"));
    assert_eq!(files.run("-r -l 30 --spans").status, 1);
}

#[test]
fn streamed_spans_are_those_of_held_inputs() {
    let [a, b, c] = [1, 2, 3].map(|seed| random_string(seed, b"ACGT", 3000));
    let fasta = |records: &[&[u8]]| {
        records.iter().flat_map(|record| [b">r\n", *record, b"\n"].concat()).collect::<Vec<u8>>()
    };
    let files = Files::new(&[fasta(&[&a[..900], &a[900..]]), fasta(&[&b]), fasta(&[&c])]);
    for flags in ["-l 7", "-l 8 -b", "-l 7 -f bed", "-l 7 -f tsv", "-l 7 -f json", "-l 7 -f raw"] {
        let [held, streamed] =
            ["", "--query"].map(|query| files.run(&format!("--spans {flags} {query}")));
        assert!(held.status == 0 && held.stdout.len() > 1000, "{held:?}");
        let searched = [
            "searched: 2 files, 2 records, 6000 letters\n",
            r#","searched":{"files":2,"records":2,"letters":6000}"#,
        ];
        let streamed = streamed.text().replace(searched[0], "").replace(searched[1], "");
        assert_eq!(held.text(), streamed, "{flags}");
    }
}

#[test]
fn a_plot_of_spans_has_a_track_for_each_input() {
    let files = Files::new(&["a <shared> passage", "no", "the <shared> one"]);
    assert_eq!(files.run("-r -l 5 --spans --plot p.svg").status, 0);
    let plot = std::fs::read_to_string(files.directory.path().join("p.svg")).unwrap();
    assert!([">a<", ">b<", ">c<"].iter().all(|name| plot.contains(name)), "{plot}");
}

#[test]
fn flags_that_do_not_go_together_say_why() {
    for (arguments, message) in [
        ("-r -k 1 -a", "-r, -k, -a: "),
        ("-r -q 2", "-r, -q: "),
        ("-r --query", "--query, -r: "),
        ("--spans", "--spans needs -l"),
        ("--spans -l 2 -n 3", "--spans, -l, -n: "),
        ("--spans -l 2 -a", "--spans, -a, -l: "),
        ("--spans -l 2 -k 2", "--spans, -k, -l: "),
        ("--spans -l 2 -f paf", "use -f bed"),
        ("--window 3", "--window has no effect without --not-in"),
        ("--mask lower", "lower"),
    ] {
        lcs(&format!("-s {arguments} abc abd")).assert_error(message);
    }
}
