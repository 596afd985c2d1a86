//! What the formats of sequences say beside their letters.

use serde_json::Value;

use crate::{Files, random_text};

fn bases(seed: u64, len: usize) -> String {
    random_text(seed, b"ACGT", len)
}

fn genbank(locus: &str, header: &str, bases: &str) -> String {
    format!("LOCUS  p {} bp DNA {locus}\n{header}\nORIGIN\n  1 {bases}\n//\n", bases.len())
}

#[test]
fn short_lines_are_a_list() {
    let genome = bases(1, 300);
    let guides = String::from_iter([0, 20, 40].map(|at| format!("{}\r\n", &genome[at..at + 20])));
    let outcome = Files::new(&[guides, format!(">g\n{genome}")]).run("-b -f json --query");
    assert_eq!((outcome.lengths(), &outcome.stderr[..]), (vec![20; 3], ""));
}

#[test]
fn long_lines_are_joined_with_a_note_unless_they_are_wrapped() {
    let genome = bases(1, 300);
    for (width, is_noted) in [(60, false), (80, false), (75, true), (100, true)] {
        let lines = Vec::from_iter(genome.as_bytes().chunks(width)).join(&b'\n');
        let files = Files::new(&[&lines[..], genome.as_bytes()]);
        let outcome = files.run("-f json");
        assert_eq!(outcome.json()["length"], 300);
        assert_eq!(outcome.stderr.contains("add --lines"), is_noted, "{width}");
        assert_eq!(files.json("--lines")["length"], width);
    }
}

#[test]
fn graphs_and_annotations_are_known_however_they_start() {
    let gene = bases(1, 90);
    let feature = "c\t.\tgene\t1\t9\t.\t+\t.\tID=g\n";
    for file in [
        format!("S\ts1\t{gene}\tSN:Z:chr1\tSO:i:0\tSR:i:0\n"),
        format!("H\nS\t1\t{gene}\n"),
        format!("# made by a tool\n##gff-version 3\n{feature}##FASTA\n>c\n{gene}\n"),
    ] {
        let outcome = Files::new(&[file, format!(">g\n{gene}")]).run("-f raw");
        assert_eq!((outcome.text(), &outcome.stderr[..]), (&gene[..], ""));
    }
    let proteins = format!("##gff-version 3\n{feature}##FASTA\n>p\nMKLEFPQQW\n");
    let answer = Files::new(&[&proteins[..], ">q\nLEFPQ\n"]).json("");
    assert_eq!((&answer["kind"], &answer["length"]), (&"protein".into(), &5.into()));
}

#[test]
fn a_join_that_is_not_followed_gets_a_note() {
    let (first, second) = (bases(1, 40), bases(2, 30));
    let graph = format!("H\tVN:Z:1.1\nS\t1\t{first}\nS\t2\t{second}\n");
    for (file, note) in [
        (format!("{graph}P\tp\t1+,2+\t*\n"), "segment"),
        (format!("{graph}W\ts\t0\tc\t0\t70\t>1>2\n"), "segment"),
        (genbank("circular", "VERSION  P.1", &format!("{second}N{first}")), "ends at its origin"),
    ] {
        let outcome = Files::new(&[file, format!(">g\n{first}{second}")]).run("-f raw");
        assert_eq!(outcome.text(), first);
        outcome.assert_note(note);
    }
}

#[test]
fn a_region_says_so_in_its_name() {
    let part =
        genbank("linear", "ACCESSION   X1 REGION: 101..140\nVERSION     X1.2", &bases(1, 40));
    let bed = Files::new(&[part, format!(">g\n{}", bases(1, 40))]).run("-f bed");
    assert!(bed.text().starts_with("X1.2:101-140\t0\t40\t"), "{bed:?}");
}

#[test]
fn records_of_one_name_can_be_told_apart() {
    let files = Files::new(&[">c\nGATTACA\n", ">c\nAAAA\n>c\nGATTACA\n"]);
    for query in ["", "--query"] {
        for format in ["bed", "paf"] {
            files.run(&format!("-f {format} {query}")).assert_note("-f tsv");
        }
    }
    let occurrences = files.json("")["matches"][0]["occurrences"].take();
    let indexes = [0, 1].map(|string| occurrences[string]["record_index"].clone());
    assert_eq!(indexes, [0, 1].map(Value::from));
}

#[test]
fn a_perfect_site_wins_over_an_earlier_one_with_mismatches() {
    let guide = "GACGTTAGCCATGGATCAAC";
    let genome = format!(">g\n{}GACGATAGCCTTGGATGAAC{}{guide}", bases(1, 500), bases(2, 500));
    let found = Files::new(&[format!(">q\n{guide}"), genome]).json("-b -k 3")["matches"][0].take();
    assert_eq!(found["occurrences"][1]["start"], 1020);
    assert_eq!(found["mismatches"], Value::Array(Vec::new()));
}
