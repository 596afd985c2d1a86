//! FASTA and FASTQ.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use testkit::check;

use super::batches::read_both_ways;
use super::{encode, failure, inputs, line_ends, records};
use crate::{Kind, Reader};

/// Names, descriptions and letters.
fn entries() -> impl Strategy<Value = Vec<(String, String, String)>> {
    vec(("[a-z>@+|]{0,6}", "( [ -~]{0,90})?", "[ACGTacgu]{0,150}[NRn-]{0,3}[ACGT]{0,9}"), 1..6)
        .prop_filter("some letter", |entries| entries.iter().any(|entry| !entry.2.is_empty()))
}

fn expected(entries: &[(String, String, String)]) -> Vec<(Option<String>, String)> {
    let base = |letter: char| match letter.to_ascii_uppercase() {
        'U' => 'T',
        'R' | '-' => 'N',
        base => base,
    };
    let record = |(name, description, letters): &(String, String, String)| {
        let header = format!("{name}{description}");
        (
            Some(header.split_whitespace().next().unwrap_or("").to_owned()),
            letters.chars().map(base).collect(),
        )
    };
    entries.iter().map(record).collect()
}

fn wrapped(letters: &str, width: usize, line_end: &str) -> String {
    letters
        .as_bytes()
        .chunks(width)
        .map(|line| format!("{}{line_end}", line.escape_ascii()))
        .collect()
}

#[test]
fn fasta_is_read_however_it_is_saved_and_cut() {
    let extras = select(&["", "", " ", "; comment", "# comment >"][..]);
    check(
        2000,
        (entries(), 1..200usize, line_ends(), extras, 4..300usize, any::<[bool; 2]>()),
        |input| {
            let (entries, width, end, extra, piece_len, [has_mark, has_last_end]) = input;
            let record = |(name, description, letters): &(String, String, String)| {
                format!("{extra}{end}>{name}{description}{end}{}", wrapped(letters, width, end))
            };
            let file: String = entries.iter().map(record).collect();
            let file = format!(
                "{}{}",
                if has_mark { "\u{FEFF}" } else { "" },
                if has_last_end { &file } else { file.trim_end() }
            );
            let mut reader = Reader::new().kind(Kind::Dna);
            reader.options.piece_len = Some(piece_len);
            let corpus = read_both_ways(&reader, &inputs(&[&file, &file]), piece_len);
            assert_eq!(
                [records(&corpus, 0), records(&corpus, 1)],
                [expected(&entries), expected(&entries)]
            );

            let headers = file
                .match_indices(&format!("{end}>"))
                .map(|it| it.0 + end.len())
                .collect::<Vec<_>>();
            let starts = corpus.records(1).map(|record| record.start_in_file().unwrap() as usize);
            assert_eq!(Vec::from_iter(starts), headers);

            let broken = format!("{}{end}AC!T{end}", file.trim_end());
            let line = broken.matches(end).count();
            assert!(
                failure(&reader, &[&broken])
                    .starts_with(&format!("a: line {line}: '!' is not a base"))
            );
        },
    );
}

#[test]
fn fastq_is_read_wrapped_or_not() {
    check(
        1000,
        (entries(), 1..200usize, line_ends(), select(&["@", "+", "I"][..])),
        |(entries, width, end, quality)| {
            let record = |(name, description, letters): &(String, String, String)| {
                let qualities = wrapped(&quality.repeat(letters.len()), width, end);
                format!(
                    "@{name}{description}{end}{}+{name}{end}{qualities}",
                    wrapped(letters, width, end)
                )
            };
            let file: String = entries.iter().map(record).collect();
            for file in [&file, file.trim_end()] {
                let corpus =
                    read_both_ways(&Reader::new().kind(Kind::Dna), &inputs(&[file]), width);
                assert_eq!(records(&corpus, 0), expected(&entries));
            }
        },
    );
}

#[test]
fn records_may_span_the_blocks_of_a_read() {
    let letters = "GATTACA".repeat(30_000);
    let header = format!("name {}", "x".repeat(100_000));
    for file in [
        format!(">{header}\n{letters}"),
        format!("@{header}\n{letters}\n+\n{}", "@".repeat(letters.len())),
    ] {
        let corpus = Reader::new().kind(Kind::Dna).read(&inputs(&[file])).unwrap();
        assert_eq!(records(&corpus, 0), [(Some("name".to_owned()), letters.clone())]);
    }
}

#[test]
fn wide_encodings_hold_sequences_too() {
    let utf16 = encode("\u{FEFF}>é\r\nAC\r\nGT\r\n", "utf-16le");
    let corpus = Reader::new().read(&inputs(&[&utf16])).unwrap();
    assert_eq!(records(&corpus, 0), [(Some("é".to_owned()), "ACGT".to_owned())]);
    let cut_off = failure(&Reader::new().kind(Kind::Dna), &[&utf16[..utf16.len() - 1]]);
    assert!(cut_off.starts_with("a: line 4: "), "{cut_off}");
}

#[test]
fn proteins_fold_case_and_hide_unknown_residues() {
    let corpus = Reader::new().read(&inputs(&[">p\nMkl*e-FX\n"])).unwrap();
    assert_eq!(records(&corpus, 0)[0].1, "MKLXEXFX");
    assert_eq!(corpus.text().layout().segments(), [0..3, 4..5, 6..7]);
}

#[test]
fn broken_files_are_refused_with_their_line() {
    let long_name = format!(">{}\nACGT", "n".repeat(70_000));
    for (file, message) in [
        (">a\nACGT>b\nAC\n", "line 2: a header must start its line"),
        ("ACGT\n>b\nAC\n", "line 2: a header follows letters that have none"),
        (">a\nACGT\nAC\0T\n", "line 3: '\\x00' is not a base"),
        (&long_name, "line 1: a record's name is longer than 65536 bytes"),
        ("@r\nACGT\n+\nIII\n", "line 4: the file ends in the middle of a record"),
        ("@r\nACGT\n+\nIIIII\n", "line 4: the sequence and its qualities differ in length"),
        ("@r\nACGT\n+\nIIII\nACGT\n", "line 5: expected a header that starts with '@'"),
        ("@r\nACGT\n@s\nACGT\n+\nIIII\n", "line 3: expected a line that starts with '+'"),
        ("@r\nACGT\n+\nIIII\n@s", "line 5: the file ends in the middle of a record"),
    ] {
        let found = failure(&Reader::new().kind(Kind::Dna), &[file]);
        assert!(found.starts_with(&format!("a: {message}")), "{found}");
    }
}

#[test]
fn comments_and_headers_of_any_length_may_come_before_the_first_letter() {
    let long = "x".repeat(100_000);
    for end in ["\n", "\r\n", "\r"] {
        for start in [format!(";{long}{end}>r{end}"), format!("{end}>r {long}{end}")] {
            let corpus = Reader::new().read(&inputs(&[&format!("{start}ACGT{end}")])).unwrap();
            assert_eq!((corpus.kind(), &records(&corpus, 0)[0].1[..]), (Kind::Dna, "ACGT"));
            let message =
                failure(&Reader::new().kind(Kind::Dna), &[&format!("{start}ACGT{end}AC!T{end}")]);
            assert!(message.starts_with("a: line 4: '!'"), "{message}");
        }
    }
}

#[test]
fn each_line_of_a_bare_file_can_be_a_record() {
    check(
        500,
        (vec("[ACGT]{1,40}| ?|#note", 1..8), line_ends(), 1..200usize),
        |(lines, end, batch_len)| {
            let file = format!("GATTACA{end}{}", lines.join(end));
            let reader = Reader::new().kind(Kind::Dna).lines(true);
            let corpus = read_both_ways(&reader, &inputs(&[&file[..], ">a\nAC\nGT"]), batch_len);
            let found = corpus
                .records(0)
                .map(|record| (record.line().unwrap(), record.spell(0..record.len())));
            let expected = (1..).zip(file.split(end).map(str::to_owned));
            assert!(found.eq(expected.filter(|(_, line)| line.starts_with(['A', 'C', 'G', 'T']))));
            assert_eq!(records(&corpus, 1), [(Some("a".to_owned()), "ACGT".to_owned())]);
        },
    );
}
