//! Text: its letters, and the way back to the file.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use testkit::check;

use super::{encode, inputs, records};
use crate::{Kind, Place, Reader};

#[test]
fn every_encoding_gives_the_same_letters_and_its_own_bytes() {
    // Each piece is one letter, or a long stretch.
    let piece = prop_oneof![
        20 => select(&["a", "b", " ", "д", "語", "😀", "\n", "\r\n", "\rc"][..]).prop_map(str::to_owned),
        1 => (200..5000usize).prop_map(|len| "x".repeat(len)),
        2 => (1..60usize).prop_map(|words| "дом, 語 ".repeat(words)),
        1 => Just(('一'..).take(200).collect::<String>()),
    ];
    let labels = select(&["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be", "gb18030"][..]);
    check(
        600,
        (
            vec(piece, 0..40),
            labels,
            any::<bool>(),
            any::<[Index; 2]>(),
            select(&[7, 100, 1 << 20][..]),
        ),
        |(pieces, label, has_mark, range, piece_len)| {
            let saved = pieces.concat();
            let mark = if has_mark && label != "gb18030" { "\u{FEFF}" } else { "" };
            let file = encode(&format!("{mark}{saved}"), label);
            let mut reader = if mark.is_empty() {
                Reader::new().encoding(label).unwrap()
            } else {
                Reader::new()
            };
            reader.options.piece_len = Some(piece_len);
            let corpus = reader.kind(Kind::Text).read(&inputs(&[&file, &file])).unwrap();
            let unified = saved.replace("\r\n", "\n").replace('\r', "\n");
            let letters: Vec<char> = unified.trim_end_matches('\n').chars().collect();
            assert_eq!(records(&corpus, 1), [(None, String::from_iter(&letters))]);

            let [start, end] = range.map(|index| index.index(letters.len() + 1));
            let (start, end) = (start.min(end), start.max(end));
            let mut starts = saved
                .char_indices()
                .map(|(at, _)| at)
                .filter(|&at| !saved[..at].ends_with('\r') || !saved[at..].starts_with('\n'));
            let mut byte = |skip| {
                encode(
                    &format!("{mark}{}", &saved[..starts.nth(skip).unwrap_or(saved.len())]),
                    label,
                )
                .len() as u64
            };
            let first = byte(start);
            let expected = Place {
                line: 1 + letters[..start].iter().filter(|&&letter| letter == '\n').count() as u64,
                column: 1 + letters[..start]
                    .iter()
                    .rev()
                    .take_while(|&&letter| letter != '\n')
                    .count() as u64,
                bytes: first..if start == end { first } else { byte(end - start - 1) },
            };
            assert_eq!(corpus.places().of(corpus.record(1, 0), start..end), Some(expected));
        },
    );
}

#[test]
fn the_width_follows_the_number_of_characters() {
    for (distinct, width) in [(128, 8), (129, 16), (70_000, 32)] {
        let text: String = ('\u{100}'..).take(distinct).collect();
        let corpus = Reader::new().read(&inputs(&[&text])).unwrap();
        assert_eq!((corpus.text().letters().width(), &records(&corpus, 0)[0].1), (width, &text));
    }
}

#[test]
fn lines_are_records_that_know_their_place() {
    let corpus =
        Reader::new().kind(Kind::Lines).read(&inputs(&["one\r\n\r\nдва\r\n", ""])).unwrap();
    assert_eq!(records(&corpus, 0), [(None, "one".to_owned()), (None, "два".to_owned())]);
    assert_eq!(
        corpus.places().of(corpus.record(0, 1), 1..3),
        Some(Place { line: 3, column: 2, bytes: 9..13 })
    );
    assert_eq!(records(&corpus, 1), [(None, String::new())]);
}

#[test]
fn folding_changes_what_matches_but_not_what_is_shown() {
    let corpus = Reader::new()
        .ignore_case(true)
        .read(&inputs(&["ΟΔΟΣ Straße K i", "οδος STRAẞE k ı"]))
        .unwrap();
    let second = corpus.text().layout().string(1).start;
    assert_eq!(corpus.text().letters().common_prefix(0, second, 15), 14);
    assert_eq!(corpus.record(1, 0).spell(0..11), "οδος STRAẞE");
}

#[test]
fn a_stray_byte_is_a_letter_with_a_place() {
    for (label, file, len, bytes) in [
        ("utf-8", &b"ok\n\xE2\x82(\xED\xA0\x80"[..], 9, 3..4),
        ("utf-16le", b"o\0k\0\n\0\x00\xD8(\0", 5, 6..8),
        ("shift_jis", b"\x82\xA0k\n\x82", 4, 4..5),
    ] {
        let corpus = Reader::new().encoding(label).unwrap().read(&inputs(&[file])).unwrap();
        let record = corpus.record(0, 0);
        assert_eq!((record.len(), &record.spell(3..4)[..]), (len, "\u{FFFD}"), "{label}");
        assert_eq!(corpus.places().of(record, 3..4), Some(Place { line: 2, column: 1, bytes }));
        assert!(label != "utf-8" || record.bytes(0..len) == file);
    }
    assert!(Reader::new().encoding("klingon").is_err());
}

#[test]
fn places_are_right_across_plain_pages_and_the_slices_of_a_large_file() {
    let lines = (0..130_000).map(|line| match line % 997 {
        0 => format!("{line} naïve\r\n"),
        _ => format!("{line:>40}\n"),
    });
    let file = lines.collect::<String>() + "the end";
    let corpus = Reader::new().read(&inputs(&["x", &file, "", &file])).unwrap();
    for string in [1, 3] {
        let record = corpus.record(string, 0);
        assert_eq!(record.spell(0..record.len()), file.replace('\r', ""));
        let place = corpus.places().of(record, record.len() - 3..record.len()).unwrap();
        assert_eq!((place.line, place.column, place.bytes.end), (130_001, 5, file.len() as u64));
        let (mut places, mut start) = (corpus.places(), 0);
        for (line, text) in (1..).zip(file.lines()) {
            let end = start + text.chars().count();
            if line % 13 == 0 {
                let place = places.of(record, end..end).unwrap();
                assert_eq!((place.line, place.column), (line, (end - start + 1) as u64));
            }
            start = end + 1;
        }
    }
}

#[test]
fn a_fault_is_on_its_line_whatever_ends_the_lines() {
    check(
        300,
        (vec(select(&["a\n", "b\r\n", "Ċ\r", "c\r\r\n"][..]), 0..9), any::<bool>()),
        |(lines, is_first)| {
            let valid = lines.concat() + if is_first { "" } else { "x" };
            let line = 1 + valid.replace("\r\n", "\n").matches(['\r', '\n']).count() as u64;
            for (label, fault) in
                [("utf-8", &b"\xFF"[..]), ("utf-16le", b"\0\xDC"), ("gb18030", b"\x81\x20")]
            {
                let file = [&encode(&valid, label), fault].concat();
                let reader = Reader::new().kind(Kind::Text).encoding(label).unwrap();
                let notes = reader.read(&inputs(&[file])).unwrap().notes().concat();
                assert!(notes.contains(&format!(" in a, line {line};")), "{label}: {notes}");
            }
            let fasta = format!(">r\n{}!", valid.replace('Ċ', "T"));
            let error = Reader::new().kind(Kind::Dna).read(&inputs(&[fasta])).unwrap_err();
            assert_eq!(error.line(), Some(line + 1));
        },
    );
}

#[test]
fn bytes_are_counted_across_gaps_of_any_length() {
    let gaps = [0, 255, 256, 257, 255 * 256 - 1, 255 * 256, 256 * 256, 200_000];
    let text: String = gaps.iter().map(|&gap| "a".repeat(gap) + "😀").collect();
    for label in ["utf-8", "utf-16le"] {
        let reader = Reader::new().kind(Kind::Text).encoding(label).unwrap();
        let corpus = reader.read(&inputs(&[encode(&text, label)])).unwrap();
        let (mut places, mut byte) = (corpus.places(), 0);
        for (at, character) in text.chars().enumerate() {
            let len =
                if label == "utf-8" { character.len_utf8() } else { 2 * character.len_utf16() };
            if character != 'a' || at % 251 == 0 {
                let place = places.of(corpus.record(0, 0), at..at + 1).unwrap();
                assert_eq!(place.bytes, byte..byte + len as u64, "{label} at {at}");
            }
            byte += len as u64;
        }
    }
}
