//! What cannot be read as its owner means it ends the run, and the way out that is named works.

use crate::compressed::compress;
use crate::{Files, array};

const LFS_POINTER: &[u8] =
    b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12\n";
const PARQUET: &[u8] = b"PAR1\x15\0\xFF";
const SHARD: &[u8] = b"{\"text\": \"one\"}\n{\"text\": \"the red fox\"}\n";

/// `refused` must fail with `message`. The script that `follows` its advice must find a match of this `length`.
#[track_caller]
fn follow(files: &[(&str, &[u8])], refused: &str, message: &str, follows: &str, length: u64) {
    let root = Files::tree(&[files, &[("q", b"a red fox")]].concat());
    root.shell(refused).assert_error(message);
    assert_eq!(root.shell(&format!("{follows} -f json")).json()["length"], length);
}

#[test]
fn formats_that_are_not_read_can_be_compared_as_saved() {
    let mut tar = [&b"a.fa"[..], &[0; 144], b"        ", &[0; 356], b">a\nACGT\n"].concat();
    let checksum = format!("{:06o}\0", tar[..512].iter().map(|&byte| u32::from(byte)).sum::<u32>());
    tar[148..155].copy_from_slice(checksum.as_bytes());
    let formats: [(&[u8], &str, &str); _] = [
        (b"BAM\x01\0\0\0\0\xFF", "a BAM file", "bytes"),
        (b"CRAM\x03\0\xFF", "a CRAM file", "bytes"),
        (b"@HD\tVN:1.6\n@SQ\tSN:chr1\tLN:99", "a SAM file", "text"),
        (b"r1\t0\tchr1\t7\t60\t4M\t*\t0\t0\tACGT\tIIII", "a SAM file", "text"),
        (&tar, "a tar archive", "bytes"),
        (b"PK\x03\x04\x14\0\xFFdata.txt", "a zip archive", "bytes"),
        (b"PK\x03\x04\x14\0\xFF[Content_Types].xml", "an Office document", "bytes"),
        (b"%PDF-1.7\n1 0 obj", "a PDF file", "bytes"),
        (PARQUET, "a Parquet file", "bytes"),
        (b"ARROW1\0\0", "an Arrow file", "bytes"),
        (&compress("xz", b"text"), "compressed twice", "bytes"),
        (&array("<f4", &[[1, 2]]), "a NumPy file that does not hold integers", "bytes"),
        (LFS_POINTER.trim_ascii(), "a Git LFS pointer", "text"),
        (SHARD.trim_ascii(), "JSON Lines", "text"),
        (b"Loading...\n{\"a\": \"one\"}\n{\"a\": \"two\"}", "JSON Lines", "text"),
        (br#"["caf\u00e9", "noir"]"#, "JSON whose strings are in no object", "text"),
        (b"\"caf\\u00e9\"\n\"noir\"", "JSON whose strings are in no object", "text"),
    ];
    for (content, name, kind) in formats {
        let packed = compress("gzip", content);
        let files = Files::new(&[&packed, &packed]);
        for flags in ["", "--as words", "--as dna", "--as u16", "-r", "--query"] {
            let outcome = files.run(flags);
            outcome.assert_error(&format!("a is {name}"));
            outcome.assert_error(&format!("--as {kind}"));
        }
        for kind in [kind, "bytes"] {
            let outcome = files.run(&format!("-f raw --as {kind}"));
            assert_eq!((&outcome.stdout[..], &outcome.stderr[..]), (content, ""), "{name}");
        }
    }
}

#[test]
fn json_needs_a_field_that_it_has() {
    let files = [("a", SHARD)];
    let named = "lcs --as words --field text q a";
    follow(&files, "lcs --as words q a", r#"--field (its fields are "text")"#, named, 2);
    follow(&files, "lcs --field body q a", r#"its fields are "text"; add one"#, named, 2);
    let files = [("a", &br#"{"id": 7, "n": 5, "title": null, "text": "the red fox"}"#[..])];
    follow(&files, "lcs --field n q a", "name a field that holds text", named, 2);
    follow(&files, "lcs --field title q a", "name another with --field", named, 2);
    let files = [("a", &br#"[{"text": "the red fox"}]"#[..])];
    follow(&files, "lcs --as words q a", "name a field with --field", named, 2);
    Files::new(&[files[0].1, b"fox"]).run("").assert_note("name a field with --field");
}

#[test]
fn a_shard_that_cannot_be_read_as_the_others_ends_the_run() {
    let utf16 = Vec::from_iter(SHARD.iter().flat_map(|&byte| [byte, 0]));
    let audit = "lcs --as words --field text --query q set";
    for (name, content, message) in [
        ("set/1.jsonl", LFS_POINTER, "set/1.jsonl is a Git LFS pointer"),
        ("set/1.parquet", PARQUET, "the Parquet data is truncated or corrupt"),
        ("set/1.csv", b"id,Text\n1,fox\n", r#"set/1.csv: line 1: no field "text""#),
        ("set/more.zip", b"PK\x03\x04\x14\0\xFFdata.txt", "set/more.zip is a zip archive"),
        ("set/1.jsonl.lzma", b"\x5D\0\0\x80\0\xFF\xFF", "mend or remove it"),
        ("set/1.jsonl", b"<html>Access denied</html>", "mend or remove it"),
        ("set/1.jsonl", b"{\"body\": \"fox\"}\n", "set/1.jsonl: line 1: no field"),
        ("set/1.jsonl", b"{\"text\": \"a\"}\n{\"text\": \"cu", "set/1.jsonl: line 2: "),
        ("set/1.jsonl", &utf16, "--encoding utf-16le"),
    ] {
        let files = [("set/0.jsonl", SHARD), (name, content)];
        follow(&files, audit, message, &format!("rm {name}; {audit}"), 2);
    }
    let files = [("set/0.jsonl", &b"{\"text\": \"no\"}\n"[..]), ("set/1.jsonl", &utf16)];
    follow(&files, audit, "--encoding utf-16le", &format!("{audit} --encoding utf-16le"), 2);
    let files = [("d/a.fa", &b">a\nGATTACAGATTACA\n"[..]), ("d/b.fasta", b"Not found.")];
    follow(&files, "lcs -r d", "d/b.fasta is not DNA", "rm d/b.fasta; lcs -r d", 7);
    let dangling = format!("ln -s blobs/4d7a set/1.jsonl; {audit}");
    let mended = format!("rm set/1.jsonl; {audit}");
    follow(&[("set/0.jsonl", SHARD)], &dangling, "a link to nothing", &mended, 2);
}

#[test]
fn an_input_that_gives_no_letter_is_refused() {
    let picture = &b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR red"[..];
    follow(
        &[("d/1.png", picture)],
        "lcs --as words q d",
        "another kind with --as",
        "lcs --as bytes q d",
        4,
    );
    follow(
        &[("d/1", PARQUET), ("d/2", PARQUET)],
        "lcs --query q d",
        "a Parquet file",
        "lcs --as bytes d",
        7,
    );
    follow(&[("d/.a", b"red")], "lcs q d", "name those files themselves", "lcs q d/.a", 3);
    follow(
        &[("a", b"... --- ...")],
        "lcs --as words q a",
        "--as bytes alone",
        "lcs --as bytes q a",
        1,
    );
    let scaffold = &b"LOCUS  red 9 bp\nCONTIG      join(A:1..9)\n//\n"[..];
    for content in [scaffold, b"H\tVN:Z:1.0\nS\tutg1\t*\t red \n", b">b red \n>c\n"] {
        let files = [("a", content), ("g", b">g\nACGT\n")];
        for refused in ["lcs a g", "lcs --query a g", "lcs --query g g a"] {
            follow(&files, refused, "a: there is nothing to search", "lcs --as text q a", 5);
        }
    }
}

#[test]
fn an_empty_file_is_valid() {
    for content in ["", "\n", "[]", r#"{"id": "a", "text": ""}"#] {
        let outcome = Files::new(&[SHARD, content.as_bytes()]).run("--field text --query");
        assert_eq!((outcome.status, &outcome.stderr[..]), (1, ""), "{content}");
    }
}
