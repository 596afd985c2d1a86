//! Doubt is said aloud, and the advice of each message gives the right answer when it is followed.

use testkit::random_string;

use crate::Files;

/// Runs `flags`, expects one line on standard error with `advice` in it, and then runs `followed`.
#[track_caller]
fn follow<C: AsRef<[u8]>>(contents: &[C], flags: &str, advice: &str, followed: &str, length: u64) {
    let files = Files::new(contents);
    let first = files.run(flags);
    assert!(first.stderr.lines().count() == 1 && first.stderr.contains(advice), "{first:?}");
    assert_eq!(files.json(followed)["length"], length);
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// Two sequences with `len` letters in common, wrapped at different places.
fn wrapped_pair(letters: &[u8], len: usize) -> [Vec<u8>; 2] {
    [1, 2].map(|seed| {
        let flank =
            [random_string(seed, letters, 10 * seed as usize), vec![letters[seed as usize]]]
                .concat();
        let sequence = [flank, random_string(0, letters, len)].concat();
        sequence.chunks(50).flat_map(|line| [line, b"\n"].concat()).collect()
    })
}

#[test]
fn advice_on_the_kind_works() {
    let collagen = [">a\nGAGTGSGYGAGTGSAVGAG\n", ">b\nGTGSGYGAGTGSAY\n"];
    follow(&collagen, "", "add --as protein", "--as protein", 13);
    follow(
        &[">a\nGGAGGTGGAGGAGGTGGSGGAGG\n", ">b\nTGGSGGA\n"],
        "",
        "add --as protein",
        "--as protein",
        7,
    );
    follow(&[">a\nNRYSWKMACGRY\n", ">b\nRYSWKMACGSW\n"], "", "add --as dna", "--as dna", 3);
    follow(
        &wrapped_pair(b"ACDEFGHIKLMNPQRSTVWY", 120),
        "",
        "add --as protein",
        "--as protein",
        120,
    );
    follow(&wrapped_pair(b"ACG", 120), "", "add --as dna", "--as dna", 120);
    follow(
        &[">a\nACGTACGTAC\n", "the motif is GTACG."],
        "",
        "with --as (dna, protein, text or bytes)",
        "--as text",
        5,
    );
    follow(
        &[">a\nACGTACGTAC\n", ">b\nMEEPLCGTAQ\n"],
        "",
        "choose how to read both with --as",
        "--as protein",
        4,
    );
    follow(
        &[">a\nACGTACGTACGTACGT\nE\n", ">b\nACGTACGTACGT\n"],
        "",
        "choose its kind with --as",
        "--as protein",
        12,
    );
    follow(&["AAAC", "GTTT"], "-b", "add --as dna", "-b --as dna", 4);
    follow(&["one two\ntwo three\n"], "", "--as lines", "--as lines", 3);
    assert!(!Files::new(&["one line\n"]).run("").stderr.contains("--as lines"));
}

#[test]
fn advice_on_the_encoding_works() {
    let (utf8, latin1) = ("die Möwen lärmten".as_bytes(), &b"die M\xF6wen l\xE4rmten"[..]);
    follow(&[utf8, latin1], "", "--encoding", "--encoding windows-1252", 17);
    follow(&[utf8, latin1], "--encoding latin1", "a is valid UTF-8", "--encoding latin1", 17);
    let binary = &b"\0\x01\x02\x03\xFF die M"[..];
    follow(&[utf8, binary], "--as text", "or use --as bytes", "--as bytes", 5);
    follow(&[utf8, binary], "-i", "use --as bytes without -i", "--as bytes", 5);
    follow(&[utf8, latin1], "--encoding nonsense", "try latin1", "--encoding latin1", 17);
    for flags in ["", "--as text"] {
        follow(
            &[utf8, &utf16("Möwen lärmten")],
            flags,
            "--encoding utf-16le",
            "--encoding utf-16le",
            13,
        );
    }
    follow(
        &[&b">a\nGATTACA\n"[..], &utf16(">b\nATTAC\n")],
        "",
        "add --encoding utf-16le",
        "--encoding utf-16le",
        5,
    );
}

#[test]
fn names_in_a_legacy_encoding_stay_apart() {
    let files = Files::new(&[b">M\xFCller\nACGT\n", b">M\xF6ller\nACGT\n"]);
    let names = |flags| {
        Vec::from_iter(
            files.run(flags).text().lines().map(|row| row.split('\t').next().unwrap().to_owned()),
        )
    };
    assert_eq!(names("-f bed"), [r"M\xfcller", r"M\xf6ller"]);
    assert!(files.run("").stderr.contains("--encoding"));
    assert_eq!(names("-f bed --encoding latin1"), ["Müller", "Möller"]);
}

#[test]
fn tokens_that_start_like_gzip_can_be_read() {
    let tokens = Vec::from_iter([35615u16, 8, 7, 7, 9].into_iter().flat_map(u16::to_le_bytes));
    follow(&[&tokens, &tokens], "--as u16", "add --no-decompress", "--as u16 --no-decompress", 5);
}

#[test]
fn advice_on_a_long_list_works() {
    let pair = [1, 2].map(|seed| {
        [
            random_string(0, b"ACGT", 30),
            vec![b"AC"[seed as usize - 1]],
            random_string(seed, b"ACGT", 20_000),
        ]
        .concat()
    });
    for followed in ["-l 8", "-l 1 -n 5"] {
        follow(
            &pair,
            "-l 1 --max-memory 40M",
            "try -l 8, -n for the longest ones",
            &format!("--max-memory 40M {followed}"),
            30,
        );
    }
    for followed in ["-n 100", "-n 9000000 -l 8"] {
        follow(
            &pair,
            "-n 9000000 --max-memory 40M",
            "a smaller -n, or -l 8",
            &format!("--max-memory 40M {followed}"),
            30,
        );
    }
}
