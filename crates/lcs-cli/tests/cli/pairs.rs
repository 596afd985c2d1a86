//! Pairs of strings, and lists for many.

use std::fs;

use serde_json::json;

use crate::{Files, lcs, random_text};

const ESSAYS: [&str; 3] =
    ["the red fox runs home", "no owl", "So: the RED fox sleeps, and then runs home"];

#[test]
fn pairs_come_by_their_larger_share() {
    let files = Files::new(&["one two three four", "zero one two", "three four"]);
    let answer = files.json("--pairs --as words -l 2");
    let rows = answer["pairs"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| json!([row["strings"], row["sizes"], row["covered"], row["text"]]));
    assert_eq!(
        Vec::from_iter(rows),
        [json!([[0, 2], [4, 2], [2, 2], "three four"]), json!([[0, 1], [4, 3], [2, 2], "one two"])]
    );
    assert_eq!(
        files.run("--pairs --as words -l 2 -n 1 -f bed").text(),
        "a\t2\t4\tmatch1\t0\t+\nc\t0\t2\tmatch1\t0\t+\n"
    );
    assert_eq!(files.run("--pairs --as words -l 3").status, 1);
}

#[test]
fn without_a_length_each_pair_has_a_row() {
    let table = Files::new(&ESSAYS).run("--pairs --as words -f tsv");
    let rows = Vec::from_iter(table.text().lines().map(|row| Vec::from_iter(row.split('\t'))));
    assert!(rows.iter().all(|row| row.len() == 26));
    let cells =
        Vec::from_iter(rows.iter().map(|row| [1, 3, 14, 25].map(|column| row[column]).join(" ")));
    assert_eq!(
        cells,
        ["length first_name second_name text", "3 a c the red fox", "0 a b ", "0 b c "]
    );
}

#[test]
fn a_background_takes_the_boilerplate_out_of_pairs() {
    let files = Files::new(&[
        "all rights reserved; one",
        "all rights reserved, two",
        "all rights reserved",
    ]);
    assert_eq!(files.feed("--pairs -l 10 a b", b"").status, 0);
    assert_eq!(files.feed("--pairs -l 10 --not-in c --window 10 a b", b"").status, 1);
}

#[test]
fn too_many_pairs_are_refused_with_what_would_do() {
    let lines = String::from_iter((0..4000).map(|number| format!("line {number}\n")));
    let files = Files::new(&[lines]);
    files.run("--pairs --lines").assert_error("try -l for those with a long match, or -n");
    assert_eq!(files.json("--pairs --lines -n 2")["pairs"][1]["length"], 8);
}

#[test]
fn what_does_not_go_together_says_so() {
    for (flags, message) in [
        ("--pairs -r", "neither queries, repeats nor a quorum"),
        ("--pairs -l 2 --spans", "compare those two strings alone"),
        ("--unique", "needs -l or -n"),
        ("--unique -l 3 -k 1", "an exact list"),
        ("-f fasta", "-f fasta is for sequences"),
        ("-f html -l 2 --spans", "leave out --spans"),
    ] {
        lcs(&format!("-s {flags} banana ananas")).assert_error(message);
    }
}

#[test]
fn markers_are_fasta_and_a_list_ends_with_its_coverage() {
    let files = Files::new(&[
        ">x\nGATTACANCCGGTTNCCGGTT\n",
        ">y\nCCGGTTNGATTACA\n",
        ">z\nGATTACTNCCGGTT\n",
    ]);
    assert_eq!(files.run("-l 5 -f fasta").text(), ">x:0-6\nGATTAC\n>x:8-14\nCCGGTT\n");
    assert_eq!(files.run("-q 2 -l 5 --unique -f fasta").text(), ">x:0-7\nGATTACA\n");
    assert_eq!(files.feed("-l 7 --spans -f fasta b a", b"").text(), ">y:7-14\nGATTACA\n");
    assert!(files.run("-l 5").text().ends_with("\n\n2 matches cover 36 of 49 letters (73.4%)\n"));
    assert!(
        lcs("-s -l 3 abababx zabab")
            .text()
            .ends_with("\n2 matches cover 6 of 7 letters (85.7%) and 4 of 5 letters (80.0%)\n")
    );
}

fn plot(files: &Files, flags: &str) -> String {
    assert_eq!(files.run(&format!("{flags} --plot plot.svg")).status, 0);
    fs::read_to_string(files.directory.path().join("plot.svg")).unwrap()
}

#[test]
fn the_heat_map_has_names_and_shares() {
    let svg = plot(&Files::new(&[">x<1>\nGATTACAGGC\n>y\nTTACA\n>z\nCCCC\n"]), "--pairs -l 5");
    assert_eq!(
        [">x&lt;1&gt;<", ">z<", ">50%<", "x<1>"].map(|part| svg.matches(part).count()),
        [2, 2, 1, 0]
    );
}

#[test]
fn a_draft_is_ordered_and_turned_along_its_reference() {
    let genome = random_text(1, b"ACGT", 900);
    let turned = String::from_iter(
        genome[300..600].chars().rev().map(|base| ['T', 'G', 'C', 'A']["ACGT".find(base).unwrap()]),
    );
    let draft =
        format!(">last\n{}\n>middle\n{turned}\n>first\n{}\n", &genome[600..], &genome[..300]);
    let reference = format!(">genome\n{genome}\n");
    for files in [[&reference, &draft], [&draft, &reference]] {
        let svg = plot(&Files::new(&files), "-b -l 50");
        assert!(svg.contains("'M0 0L240 240M240 240L480 480M480 480L720 720'"), "{svg}");
        assert!(svg.contains("ordered and turned") && svg.contains(">middle (−)<"));
    }
}
