//! Every place of a query, mismatches for every question, and the sources of spans.

use serde_json::{Value, json};

use crate::{Files, lcs, random_text};

const GUIDE: &str = "GATTACACCGTAGCTTGACA";
const TURNED: &str = "TGTCAAGCTACGGTGTAATC";

/// Random bases with each of `parts` at its position.
fn genome(len: usize, parts: &[(usize, &str)]) -> String {
    let mut bases = random_text(1, b"ACGT", len);
    parts.iter().for_each(|&(at, part)| bases.replace_range(at..at + part.len(), part));
    format!(">chr\n{bases}\n")
}

fn column(rows: &Value, pointer: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row.pointer(pointer).cloned()).collect()
}

#[test]
fn a_guide_has_counts_and_a_list_in_every_format() {
    let near = GUIDE.replacen("TT", "TA", 1);
    let parts =
        [(100, GUIDE), (120, "TGG"), (897, "CCA"), (900, TURNED), (1500, &near), (1520, "AAA")];
    let files =
        Files::new(&[format!(">g\n{GUIDE}\n>none\n{}\n", "AC".repeat(10)), genome(3000, &parts)]);
    let rows = files.json("-b -k 1 --whole --query")["records"].take();
    assert_eq!(column(&rows, "/counts"), json!([[2, 1], [0, 0]]));
    assert_eq!(
        files.json("-b -k 1 --whole --pam NGG --query")["records"][0]["counts"],
        json!([2, 0])
    );
    assert_eq!(files.json("-b --whole --pam5 GGGGGGGG --query")["length"], 0);
    let human = files.run("-b -k 1 --whole --query");
    assert!(
        human.text().contains(": 3 places") && human.text().contains("0 to 1 mismatches: 2, 1")
    );
    assert!(
        files.run("-b -k 1 --whole -f tsv --query").text().contains(&format!("{GUIDE}\t\t2;1\n"))
    );

    let list = |format: &str| files.run(&format!("-b -k 1 --whole -a -f {format} --query"));
    let hits = list("json").json()["matches"].take();
    assert_eq!(column(&hits, "/occurrences/1/start"), json!([100, 900, 1500]));
    assert_eq!(column(&hits, "/mismatches"), json!([[], [], [3]]));
    assert_eq!(list("bed").text().lines().nth(1), Some("chr\t900\t920\tg\t0\t-"));
    let paf = "g\t20\t0\t20\t+\tchr\t3000\t1500\t1520\t19\t20\t255\tNM:i:1\ttp:A:P\tcg:Z:20M";
    assert_eq!(list("paf").text().lines().last(), Some(paf));
    assert_eq!((list("tsv").text().lines().count(), list("raw").text().lines().count()), (7, 3));
    assert!(list("human").text().starts_with("3 matches (dna) for 1 of 2 records"));
}

#[test]
fn a_degenerate_primer_is_found_whole_and_gets_a_note_otherwise() {
    let files =
        Files::new(&[">p\nGATYACRCCGTNGCTTSACA\n".to_owned(), genome(3000, &[(2092, TURNED)])]);
    let row = files.json("-b --whole --query")["records"][0].take();
    assert_eq!(
        (&row["text"], &row["occurrences"][1]["start"]),
        (&json!("GATYACRCCGTNGCTTSACA"), &json!(2092))
    );
    files.run("-b --query").assert_note("query p has the IUPAC code Y");
}

#[test]
fn places_are_the_same_in_small_batches() {
    let spaced = format!("{GUIDE}TGG{}", random_text(2, b"ACGT", 977)).repeat(1500);
    let files = Files::new(&[format!(">g\n{GUIDE}"), format!(">a\n{spaced}\n>b\n{GUIDE}AGG")]);
    let list = |limit: &str| {
        files.run(&format!("--whole --pam NGG -k 2 -a -f paf -t 1 {limit} --query")).stdout
    };
    let all = String::from_utf8(list("")).unwrap();
    assert_eq!((all.lines().count(), all.matches("\ta\t1500000\t").count()), (1501, 1500));
    assert_eq!(list("--max-memory 32M"), all.as_bytes());
}

#[test]
fn one_pass_names_each_document_and_its_question() {
    let corpus = "{\"id\": \"x\", \"t\": \"a red fox, a big hen\"}\n{\"id\": \"y\", \"t\": \"A big hen!\"}\n";
    let files = Files::new(&["{\"t\": \"the big hen\"}", "{\"t\": \"one red fox\"}", corpus]);
    let hits = files.feed("-f json --as words --field t -l 2 -a --query a --query b c", b"").json()
        ["matches"]
        .take();
    assert_eq!(column(&hits, "/index"), json!([1, 0, 0]));
    assert_eq!(column(&hits, "/occurrences/0/file"), json!(["b", "a", "a"]));
    assert_eq!(column(&hits, "/occurrences/1/record"), json!(["x", "x", "y"]));
    assert_eq!(column(&hits, "/occurrences/1/string"), json!([1, 1, 1]));
}

#[test]
fn a_lightly_edited_copy_is_one_match_for_every_question() {
    let files = Files::new(&["1 the grey cat sat\n", "\n2+the gray cat sit"]);
    for question in ["", "-n 1", "-r", "-a --query"] {
        let found = files.json(&format!("-k 1 -l 7 {question}"))["matches"].take();
        assert_eq!(
            (column(&found, "/length"), column(&found, "/mismatches")),
            (json!([17]), json!([[0, 7, 15]]))
        );
    }
    let row = files.json("-k 1 -l 7 --query")["records"][0].take();
    assert_eq!((&row["length"], &row["covered"]), (&json!(17), &json!(17)));
    assert_eq!(files.json("-k 1 --query")["records"][0]["mismatches"], json!([6]));
    assert_eq!(files.json("-k 1 -r")["length"], 14);
    for question in ["--spans", "--spans --query"] {
        let span = files.json(&format!("-k 1 -l 7 {question}"))["matches"][0].take();
        let source = ["file", "line", "column", "byte_start", "byte_end"]
            .map(|key| span["source"][key].clone());
        assert_eq!((&span["length"], json!(source)), (&json!(17), json!(["b", 2, 2, 2, 9])));
    }
}

#[test]
fn spans_of_repeats_may_have_the_first_copies() {
    let spans = lcs("-s -r -l 3 --spans -a -f json abc-abc+abc").json()["matches"].take();
    assert_eq!(column(&spans, "/occurrences/0/start"), json!([0, 4, 8]));
    assert_eq!(column(&spans, "/source/start"), json!([4, 0, 0]));
}

#[test]
fn the_worst_guides_take_the_time_of_their_places() {
    let guides = format!(">one\nA\n>any\n{}\n>guide\n{GUIDE}\n", "N".repeat(20));
    let files = Files::new(&[guides, format!(">c\n{}", GUIDE.repeat(20_000))]);
    let counts = |k: &str| {
        column(&files.json(&format!("--as dna --whole -k {k} --query"))["records"], "/counts/0")
    };
    assert_eq!(counts("0"), json!([120_000, 399_981, 20_000]));
    assert_eq!(counts("20"), counts("0"));
}

#[test]
fn what_does_not_combine_says_what_would() {
    for (arguments, message) in [
        ("--whole a b", "--whole goes with --query"),
        ("--pam NGG --query a b", "go with --whole"),
        ("--whole --pam NGG --query a b", "add --as dna"),
        ("--whole --pam N!G --query a b", "'N!G': a PAM is 1 to 16 IUPAC codes"),
        ("--whole -l 5 --query a b", "a whole query has its own length"),
        ("-a --query a b", "needs -l or --whole"),
        ("-k 1 -n 2 a b", "-n with -k needs -l"),
        ("-k 5 -l 5 a b", "the least length must be greater"),
        ("-k 1 -r --strategy paper a b", "only the default strategy"),
    ] {
        lcs(&format!("-s {arguments}")).assert_error(message);
    }
}
