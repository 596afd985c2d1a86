//! Inputs that other tools are known to misread.

use crate::{Files, lcs};

#[test]
fn each_kind_of_input_gives_the_right_match() {
    let repeated = format!("x{}", "ab".repeat(100));
    for (flags, a, b, expected) in [
        ("--as dna", "ACGNNNNN", "NNNNNACG", "ACG"),
        ("--as dna", "gattaca", "GATTACA", "GATTACA"),
        ("", ">a\r\nAC\r\nGT\r\n", "ACGT", "ACGT"),
        ("", ">a\nGATC\n>b\n", "GATC", "GATC"),
        ("", ">x\nAAC\n>y\nCGG\n", "AACCGG", "AAC"),
        ("", "@r\nAC\nGT\n+\n@@\nII\n", "ACGT", "ACGT"),
        ("", ">rna\nGAUUACA\n", ">dna\nTTAC\n", "TTAC"),
        ("", ">p\nMKLEXXXXXXF\n", ">q\nXXXXXXFmkle\n", "MKLE"),
        ("", "дом", "дон", "до"),
        ("", "😀😀-abc", "😀😀+abc", "abc"),
        ("", "one\r\ntwo\r\n", "one\ntwo", "one\ntwo"),
        ("-i", "The END", "the end", "The END"),
        ("-i", "\u{1FD3}\u{1FE3}\u{FB05}", "\u{390}\u{3B0}\u{FB06}", "\u{1FD3}\u{1FE3}\u{FB05}"),
        ("", ">p\nGGITCAGCAIGT\n", ">t\nGGATCAGCATGTCC\n", "TCAGCA"),
        ("", ">a\nGATT??ACAGGC\n", ">b\nT??ACAG\n", "ACAG"),
        ("", ">p\nMKLE?FPQQW\n", ">q\nLE?FPQ\n", "FPQ"),
        (
            "",
            "GATTACAGGCTTYAACGTCC\nGGATCATTGACCAGTA\n",
            "CCCCCCAACGTCCGGATCATTGACCAGTAGGGG",
            "GGATCATTGACCAGTA",
        ),
        (
            "--as words",
            "a co\u{AD}op\u{200B}erative",
            "the cooperative",
            "co\u{AD}op\u{200B}erative",
        ),
        ("--as words", "an exam-\r\n  ple of it", "one example of", "exam-\r\n  ple of"),
        ("--as words", "on Acme™ boards", "Acme boards", "Acme™ boards"),
        ("--as words", "او می\u{200C}رود", "او میرود", "او می\u{200C}رود"),
        ("--as words", "we ❤\u{FE0F} tea", "we ❤ tea", "we ❤\u{FE0F} tea"),
        ("--as lines", "one\ntwo", "one\ntwo", "one"),
        ("--as bytes", "a\0$b", "\0$", "\0$"),
        ("--as u16", "aabbcc", "xabbcx", "bb"),
        ("--as u32", "aaaabbbb", "bbbbaaab", "bbbb"),
        ("", "ab", &repeated, "ab"),
    ] {
        let outcome = Files::new(&[a, b]).run(&format!("-f raw {flags}"));
        assert_eq!(
            (outcome.status, outcome.text(), &outcome.stderr[..]),
            (0, expected, ""),
            "{a:?} / {b:?}"
        );
    }
}

#[test]
fn an_empty_input_matches_nothing() {
    for other in ["", "text", ">a\nACGT\n"] {
        let outcome = Files::new(&["", other]).run("");
        assert!(outcome.status == 1 && outcome.text().starts_with("no match ("), "{outcome:?}");
    }
}

#[test]
fn arguments_can_be_the_strings() {
    assert_eq!(lcs("-s -f raw banana ananas").text(), "anana");
    assert_eq!(lcs("-s -f raw --as dna ggNatt GGNATT").text(), "ATT");
    assert_eq!(lcs("-s -f raw - a-b").text(), "-");
}

#[test]
fn standard_input_and_pipes_are_read_whole() {
    let long = testkit::random_string(1, b"ACGT", 200_000);
    let fasta = [b">r\n", &long[..]].concat();
    let files = Files::new(&[&long[150_000..]]);
    for arguments in ["- a", "/dev/stdin a", "--as bytes a -"] {
        assert_eq!(files.feed(&format!("-f raw {arguments}"), &fasta).stdout, long[150_000..]);
    }
}

#[test]
fn a_legacy_encoding_is_named_or_noted() {
    let files = Files::new(&[b"un caf\xE9 noir", b"le caf\xE9 vert"]);
    assert_eq!(files.run("-f raw --encoding latin1").text(), " café ");
    let guessed = files.run("-f raw");
    assert_eq!((guessed.status, &guessed.stdout[..]), (0, &b" caf\xE9 "[..]));
    guessed.assert_note(r"2 stray bytes are no characters, and match only themselves; the first is \xe9 in a, line 1");
}

#[test]
fn a_stray_byte_changes_nothing_around_it() {
    let shard = b"it\x92s late.\r\nThe ferry to \xC3\x85land\r\nleaves at dawn";
    let files = Files::new(&["the ferry to Åland\nleaves at dawn".as_bytes(), shard]);
    for (flags, length) in [("", 32), ("-i", 33), ("--as words", 7), ("--as lines", 17)] {
        for query in ["", "--query"] {
            let outcome = files.run(&format!("-f json {flags} {query}"));
            assert_eq!(outcome.json()["length"], length, "{flags} {query}");
            outcome.assert_note(r"\x92 in b, line 1; if the text is in another encoding");
        }
    }
    let other_strays = Files::new(&[b"ab\x92cd", b"ab\x93cd"]);
    assert_eq!(other_strays.json("")["length"], 2);
}
