//! `--query`: each record against a corpus.

use serde_json::{Value, json};

use crate::{Files, Outcome, array, lcs, random_text};

const GUIDES: &str = ">g1\nTTGACCGTTAA\n>empty\n>g2 x\nNNCCAAC\n";
const GENOME: &str = ">c1\nGGGG\n>c2\nCCAACGGTCACC\n";

fn prose(seed: u64, len: usize) -> String {
    random_text(seed, b"abcdefghijklmnopqrstuvwxy\n    ", len)
}

#[test]
fn every_format_has_the_records() {
    let files = Files::new(&[GUIDES, GENOME]);
    let place = |string, file, (record, index), start, end, strand| json!({"string": string, "file": file, "record": record, "record_index": index, "start": start, "end": end, "strand": strand});
    assert_eq!(
        files.json("-b -l 5 --query"),
        json!({"kind": "dna", "length": 8, "searched": {"files": 1, "records": 2, "letters": 16}, "records": [
            {"index": 0, "record": "g1", "size": 11, "length": 8, "covered": 8, "text": "TGACCGTT", "mismatches": [],
                "occurrences": [place(0, "a", ("g1", 0), 1, 9, "+"), place(1, "b", ("c2", 1), 2, 10, "-")]},
            {"index": 1, "record": "empty", "size": 0, "length": 0, "covered": 0, "text": null, "mismatches": [], "occurrences": []},
            {"index": 2, "record": "g2", "size": 7, "length": 5, "covered": 5, "text": "CCAAC", "mismatches": [],
                "occurrences": [place(0, "a", ("g2", 2), 2, 7, "+"), place(1, "b", ("c2", 1), 0, 5, "+")]},
        ]})
    );
    assert_eq!(files.json("--query")["records"][0]["covered"], Value::Null);
    let text =
        |format: &str| files.run(&format!("-b -f {format} --query")).text().replace('\t', "|");
    assert_eq!(text("bed"), "c2|2|10|g1|0|-\nc2|0|5|g2|0|+\n");
    assert!(text("paf").starts_with("g1|11|1|9|-|c2|12|2|10|8|8|255|NM:i:0|tp:A:P|cg:Z:8M\ng2|7|"));
    assert_eq!(text("raw"), "TGACCGTT\n\nCCAAC\n");
    let table = text("tsv");
    assert!(table.lines().all(|row| row.split('|').count() == 20));
    assert_eq!(table.lines().nth(1), Some("0|11|8||a|g1|1|9|+|||b|c2|2|10|-|||TGACCGTT|"));
    assert!(text("human").starts_with("a match for 2 of 3 records (dna): longest 8, median 5\n"));

    let nothing = files.run("-l 9 --plot p.svg --query");
    assert_eq!(
        (nothing.status, nothing.text()),
        (1, "no match for 3 records (dna)\nsearched: 1 file, 2 records, 16 letters\n")
    );
    assert_eq!(files.run("--plot p.svg --query").status, 0);
    assert!(files.shell("cat p.svg").text().contains("2 of 3 have one"));
}

#[test]
fn every_kind_of_input_can_be_asked() {
    for (flags, queries, corpus, lengths) in [
        ("--lines", "the café\n=1+1\n", "a café 字\n=1", json!([5, 2])),
        ("--lines -i", "THE CAFÉ\n", "a café", json!([5])),
        ("--lines --as words", "one two three\nfour\n", "Zero, TWO -- three. Five", json!([2, 0])),
        (
            "--field q --field text",
            "{\"q\": \"a\\nb\"}\n{\"q\": \"\"}",
            "{\"text\": \"za\\nb\"}",
            json!([3, 0]),
        ),
        ("--separator 0", "ab\0cd", "b\0cda", json!([1, 2])),
        ("--as u16", "aabbcc", "xxbbccb\0", json!([2])),
        ("--as protein", ">p\nMKVXLE\n", ">q\nkvxle\n", json!([2])),
    ] {
        let answer = Files::new(&[queries, corpus]).json(&format!("{flags} --query"));
        let found =
            answer["records"].as_array().unwrap().iter().map(|record| record["length"].clone());
        assert_eq!(Value::from_iter(found), lengths, "{flags}");
    }
    assert_eq!(lcs("-s -f raw --query banana nan ananas").text(), "anana\n");
}

/// Under the limit, a batch has some 130,000 letters, and the long match spans three.
#[test]
fn batches_threads_shards_and_pipes_do_not_show() {
    let (long, tie) = (prose(1, 280_000).replace('\n', "é"), "a passage, which both shards have");
    let queries = format!("{long}\n{tie}\n{}", prose(2, 3000));
    let first = format!("{}\r\n😀{long}!{}{tie}", prose(3, 100_000), prose(4, 4_200_000));
    let files = Files::new(&[queries, first, format!("{tie}{}", prose(5, 100_000))]);
    for kind in ["--field text", "--as words --field text", "--field text -l 12"] {
        files.shell(r#"sed 's/.*/{"text": "&"}/' a > q; gzip -1 < b > b.gz"#);
        let command =
            |options: &str| files.shell(&format!("lcs {kind} -f json --query q {options} c"));
        let whole = command("-t 1 b");
        let records = &whole.json()["records"];
        let place = &records[0]["occurrences"][1];
        assert_eq!(
            (&place["column"], &records[1]["occurrences"][1]["file"]),
            (&json!(2), &json!("b"))
        );
        assert_eq!(
            place["byte_end"].as_u64().unwrap() - place["byte_start"].as_u64().unwrap(),
            long.len() as u64
        );
        assert!(command("-t 3 b").stdout == whole.stdout);
        assert!(command("--max-memory 64M b").stdout == whole.stdout);
        assert!(command("b.gz").text().replace("b.gz", "b") == whole.text());
        assert!(command("<(cat b)").text().replace("/dev/fd/63", "b") == whole.text());
    }
    let few = |options: &str| {
        files.shell(&format!(
            "head -2 q | tail -1 | lcs --field text -f paf --query - {options} b c b"
        ))
    };
    assert!(
        few("-t 3").stdout == few("-t 1 --strategy suffix-array").stdout
            && few("").text().contains("\tb\t4580036\t")
    );
}

/// The summary keeps places only for the longest matches of each batch. Here each query has a short match
/// early on, and a longer one in some later batch or shard; and lengths tie across the tenth place.
#[test]
fn the_summary_shows_the_longest_rows_of_the_table() {
    let bases = |seed, len| random_text(seed, b"ACGT", len);
    let reads = Vec::from_iter((0..40).map(|seed| bases(seed, 80)));
    let copies = |name: &str, len: &dyn Fn(usize) -> usize, gap: usize| {
        let copy = |(index, read): (usize, &String)| {
            format!(">{name}{index}\n{}N{}\n", bases(99, gap + index), &read[..len(index)])
        };
        String::from_iter(reads.iter().enumerate().map(copy))
    };
    let files = Files::new(&[
        String::from_iter(
            reads.iter().zip(0..).map(|(read, index)| format!(">r{index}\n{read}\n")),
        ),
        copies("early", &|index| 40 - index / 4, 0) + &copies("b", &|index| 50 + index % 7, 20_000),
        copies("c", &|index| 50 + index % 6, 20_000),
    ]);
    let table = files.shell("lcs -f bed --query a b c");
    let mut rows = Vec::from_iter(table.text().lines().map(|row| {
        let fields = Vec::from_iter(row.split('\t'));
        let [start, end] = [1, 2].map(|field| fields[field].parse::<i64>().unwrap());
        (start - end, format!("  {}  [{start}, {end})", fields[0]))
    }));
    rows.sort_by_key(|row| row.0);
    for options in ["-t 1", "-t 1 --max-memory 32M", "-t 3 --max-memory 64M"] {
        let summary = files.shell(&format!("lcs {options} --query a b c"));
        let shown = Vec::from_iter(
            summary
                .text()
                .lines()
                .filter(|line| line.starts_with("  b ") || line.starts_with("  c ")),
        );
        assert_eq!(shown.len(), 10, "{}", summary.stderr);
        assert!(shown.iter().zip(&rows).all(|(line, row)| line.contains(&row.1)), "{shown:?}");
    }
}

#[test]
fn many_queries_are_streamed_and_need_a_corpus_that_can_be_read_again() {
    let bases = |seed, len| random_text(seed, b"ACGT", len);
    let reads = String::from_iter((0..2000).map(|seed| format!(">r{seed}\n{}\n", bases(seed, 60))));
    let files = Files::new(&[
        reads,
        format!(">small\n{}", bases(7, 50_000)),
        format!(">large\n{}", bases(8, 2_000_000)),
    ]);
    let whole = files.shell("lcs -f bed --query a b");
    assert_eq!(whole.text().lines().nth(7), Some("small\t0\t60\tr7\t0\t+"));
    for corpus in ["b", "<(cat b)"] {
        let streamed = files
            .shell(&format!("cat a | lcs --explain --max-memory 30M -f bed --query - {corpus}"));
        assert!(
            streamed.stdout == whole.stdout && streamed.stderr.contains("passes: 3"),
            "{}",
            streamed.stderr
        );
    }
    files
        .shell("cat c | lcs --max-memory 30M --query a -")
        .assert_error("-: this pipe does not fit in memory, and must be read more than once");
    files.shell("lcs --max-memory 20M --query a b").assert_error("this needs at least 34M");
}

#[test]
fn parts_of_the_queries_never_quote_tokens_at_two_widths() {
    for wide_row in [0, 2999] {
        let mut rows = vec![[1; 100]; 3000];
        rows[wide_row][99] = 70_000;
        let files = Files::new(&[array("<u4", &rows), array("<u4", &rows[1..2])]);
        let in_parts = |flags: &str| files.run(&format!("--max-memory 30M {flags} --query"));
        for format in ["json", "tsv", "raw"] {
            in_parts(&format!("--as u16 -f {format}")).assert_error("use --as u32");
        }
        in_parts("--as u16 -f json -l 5 --spans").assert_error("use --as u32");
        assert_eq!(in_parts("--as u16 -f bed").status, 0);
        assert!(in_parts("--as u32 -f json").json() == files.json("--as u16 --query"));
    }
}

#[test]
fn a_broken_shard_is_named_and_leaves_no_table() {
    let files = Files::new(&[prose(1, 100), prose(2, 5_000_000)]);
    let outcome = files.shell("gzip -1 < b | head -c 2000000 > cut.gz; lcs --lines -f tsv --plot p.svg --query a b cut.gz b");
    outcome.assert_error("cut.gz: ");
    assert_eq!(files.shell("test -e p.svg").status, 1);
}

#[test]
fn doubts_are_said_as_without_queries() {
    let locus = b"LOCUS a 4 bp\nORIGIN\n 1 acgt\n";
    for (file, other, note) in
        [(&b"caf\xE9 au lait"[..], "lait", "--encoding"), (locus, ">b\nACGT", "may be truncated")]
    {
        let files = Files::new(&[file, other.as_bytes()]);
        for arguments in ["a b", "--query a b", "--query b a"] {
            let Outcome { status, stderr, .. } = files.feed(arguments, b"");
            assert!(
                status == 0 && stderr.lines().count() == 1 && stderr.contains(note),
                "{stderr}"
            );
        }
    }
}

#[test]
fn flags_that_do_not_fit_are_refused() {
    for flag in ["-q 2", "-a", "-n 3", "--strategy paper", "--each-record"] {
        lcs(&format!("-s {flag} --query a b")).assert_error("--query");
    }
    lcs("-s -b --query a b").assert_error("-b needs DNA");
    Files::new(&[GUIDES, GENOME]).run("--plot a --query").assert_error("which is an input");
}
