//! Which kind inputs are taken for.

use super::{failure, inputs};
use crate::{Input, Kind, Reader};

const DNA: &[u8] = b">chr\nACGTTGCA\n";
const PROTEIN: &[u8] = b">p\nMKVLAEFPQ\n";
const BARE: &[u8] = b"ACGTTGCAACGTTGCAACGT\nTGCAACGTTGCAACGTTGCA\n";
const PROSE: &[u8] = b"It was a dark and stormy night.\n";

#[test]
fn the_kind_follows_the_content_in_either_order() {
    let cases: &[(&[u8], &[u8], Kind)] = &[
        (DNA, DNA, Kind::Dna),
        (DNA, b"acgt", Kind::Dna),
        (DNA, b"", Kind::Dna),
        (DNA, b">empty\n>full\nAC\n", Kind::Dna),
        (DNA, b"@r\nACGT\n+\nIIII\n", Kind::Dna),
        (DNA, b">primer\nAAACTYAAAKGAATTGRCGG\n", Kind::Dna),
        (DNA, b"; note\n# another\n\n> name\nacgtacgtac gtacgtacgt\n", Kind::Dna),
        (DNA, b">gaps\n--------\n", Kind::Dna),
        (PROTEIN, b">could be either\nMKVHRW\n", Kind::Protein),
        (PROTEIN, b">gaps\n------------------------------------------MKLE\n", Kind::Protein),
        (PROTEIN, b"mkvlae", Kind::Protein),
        (BARE, BARE, Kind::Dna),
        (BARE, PROSE, Kind::Text),
        (b">silk\nGAGAGSGAGAGSGAGAGSGAAGY\n", b">a\nGAGS\n", Kind::Protein),
        (b">Are you coming?\nYes\n", b">hello\nThanks\nJohn\n", Kind::Text),
        (b"cat", b"tag", Kind::Text),
        (&[b'a'; 100], &[b'a'; 100], Kind::Text),
        (b"> Are you coming\nYes I am\n", PROSE, Kind::Text),
        (b"> Lunch\nYes\n", b">> quoted twice\n> once\n", Kind::Text),
        (b">no space here\nbut this is plain prose, surely\n", PROSE, Kind::Text),
        (b"@echo off\nset a=1\n", b"@anna\nhello\n", Kind::Text),
        (b"@@ -1 +1 @@\n-old line\n+new line\n", PROSE, Kind::Text),
        (b"# Title\n\n> a quote\n", PROSE, Kind::Text),
        (b"BZh is how this starts", b"a\0$b", Kind::Text),
        (b"", b"", Kind::Text),
        (b"\x00\x01\xFF\xFE", b"\x7FELF\x02\x01\0\0\0", Kind::Bytes),
    ];
    for &(a, b, kind) in cases {
        for pair in [[a, b], [b, a]] {
            let corpus = Reader::new().read(&inputs(&pair)).unwrap();
            assert_eq!((corpus.kind(), corpus.notes()), (kind, &[][..]), "{}", a.escape_ascii());
        }
    }
}

#[test]
fn a_clash_of_kinds_names_both_files() {
    let reader = Reader::new();
    assert!(
        failure(&reader, &[PROSE, DNA])
            .starts_with("b holds sequences but a does not; choose how to read both with --as")
    );
    assert!(
        failure(&reader, &[DNA, b"\x00\x01\xFF"]).starts_with("a holds sequences but b does not")
    );
    assert_eq!(
        failure(&reader, &[PROTEIN, DNA]),
        "b holds DNA but a holds protein; choose how to read both with --as"
    );
}

#[test]
fn a_broken_sequence_file_is_not_taken_for_text() {
    for (file, message) in [
        ("@r\nACGTACGTAC\n", "a: line 2: the file ends"),
        (">a\nACGTACGTAC GGATCCATTA 20\n", "a: line 2: '2' is not a base"),
        ("  >a\nTTTCAGGCA\n", "a: line 1: a header must start its line"),
        (">a\nACGTTGCAACGTTGCA\n\u{FEFF}>b\nACGT\n", "a: line 3: a byte-order mark"),
    ] {
        assert!(failure(&Reader::new(), &[file]).starts_with(message), "{file}");
    }
}

#[test]
fn literals_are_text_unless_told_otherwise() {
    let literals = [Input::literal(BARE), Input::literal(DNA)];
    assert_eq!(Reader::new().read(&literals).unwrap().kind(), Kind::Text);
    assert_eq!(Reader::new().kind(Kind::Dna).read(&literals).unwrap().text().len(), 48);
}

#[test]
fn a_file_that_is_binary_from_its_start_makes_bytes_of_text_with_a_note() {
    for content in [
        &b"\x00\x01\xFF\xFE"[..],
        b"h\0e\0l\0l\0o\0",
        b"\0h\0e\0l\0l\0o",
        b"\x34\x04\x3E\x04\x3C\x04",
    ] {
        let corpus = Reader::new().read(&inputs(&[PROSE, content])).unwrap();
        assert_eq!(corpus.kind(), Kind::Bytes);
        assert!(
            matches!(corpus.notes(), [note] if note.starts_with("b ") && note.contains("--encoding"))
        );
        for strict in [Reader::new().kind(Kind::Text), Reader::new().ignore_case(true)] {
            assert!(failure(&strict, &[PROSE, content]).contains("--encoding"));
        }
    }
}

#[test]
fn a_small_alphabet_is_packed_tightly_until_another_byte_turns_up() {
    let long = "abba".repeat(20_000);
    let width = |second: String| {
        let corpus = Reader::new().read(&inputs(&[&long, &second])).unwrap();
        assert_eq!(super::records(&corpus, 1), [(None, second.trim_end().to_owned())]);
        corpus.text().letters().width()
    };
    assert_eq!(width(long.clone()), 1);
    assert_eq!(width(long.clone() + "\n\n"), 2);
    assert!(width(long.clone() + "é" + &long) == 8);
}
