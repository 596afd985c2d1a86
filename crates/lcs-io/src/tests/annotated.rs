//! GenBank, EMBL, GFA, GFF3 and 2bit.

use proptest::collection::vec;
use proptest::prelude::*;
use testkit::check;

use super::batches::read_both_ways;
use super::{encoded, failure, inputs, line_ends, records};
use crate::{Kind, Reader};

/// Accessions and their bases.
fn entries() -> impl Strategy<Value = Vec<(String, String)>> {
    vec(("[A-W]{2}[0-9]{3}", "[ACGT]{1,150}N{0,9}[ACGT]{0,9}N?"), 1..4)
}

fn expected(entries: &[(String, String)]) -> Vec<(Option<String>, String)> {
    entries.iter().map(|(name, bases)| (Some(format!("{name}.2")), bases.clone())).collect()
}

/// Lines of sixty bases in blocks of ten, each made by `line` from them and their first position.
fn numbered(bases: &str, line: fn(String, usize) -> String) -> String {
    let blocks = |row: &[u8]| {
        Vec::from_iter(row.chunks(10).map(|block| block.escape_ascii().to_string())).join(" ")
    };
    bases
        .to_lowercase()
        .as_bytes()
        .chunks(60)
        .zip((1..).step_by(60))
        .map(|(row, at)| line(blocks(row), at))
        .collect()
}

fn genbank((name, bases): &(String, String)) -> String {
    let rows = numbered(bases, |row, at| format!("{at:9} {row}\n"));
    format!(
        "LOCUS       local {} bp DNA linear\nACCESSION   {name} Z9\nVERSION     {name}.2  GI:7\nCOMMENT     Of\n            ORIGIN unknown.\nORIGIN      \n{rows}//\n",
        bases.len()
    )
}

fn embl((name, bases): &(String, String)) -> String {
    let rows = numbered(bases, |row, at| format!("     {row:66} {:9}\n", at + 59));
    format!(
        "ID   {name}; SV 2; linear; DNA; {} BP.\nXX\nAC   Z9;\nSQ   Sequence;\n{rows}//\n",
        bases.len()
    )
}

fn text_formats(entries: &[(String, String)]) -> [String; 4] {
    let all =
        |record: fn(&(String, String)) -> String| String::from_iter(entries.iter().map(record));
    [
        all(genbank),
        all(embl),
        "# graph\nH\tVN:Z:1.0\n".to_owned()
            + &all(|(name, bases)| format!("S\t{name}.2\t{bases}\tdp:i:3\nL\t1\t+\t2\t-\t0M\n")),
        "##gff-version 3\nc\t.\tgene\t1\t9\t.\t+\t.\tNote=a>b\n##FASTA\n".to_owned()
            + &all(|(name, bases)| format!(">{name}.2 x\n{bases}\n")),
    ]
}

fn two_bit(entries: &[(String, String)], is_big_endian: bool, is_long: bool) -> Vec<u8> {
    let number = |value: usize, len: usize| match is_big_endian {
        true => value.to_be_bytes()[8 - len..].to_vec(),
        false => value.to_le_bytes()[..len].to_vec(),
    };
    let numbers =
        |values: &[usize]| Vec::from_iter(values.iter().flat_map(|&value| number(value, 4)));
    let offset_len = if is_long { 8 } else { 4 };
    let start = 16 + entries.iter().map(|(name, _)| name.len() + 3 + offset_len).sum::<usize>();
    let (mut index, mut body) =
        (numbers(&[0x1A41_2743, is_long.into(), entries.len(), 0]), Vec::new());
    for (name, bases) in entries {
        index.extend(
            [
                &[name.len() as u8 + 2],
                name.as_bytes(),
                b".2",
                &number(start + body.len(), offset_len),
            ]
            .concat(),
        );
        let unknown = Vec::from_iter(bases.match_indices('N').map(|(at, _)| at));
        body.extend(numbers(
            &[&[bases.len(), unknown.len()], &unknown[..], &vec![1; unknown.len()], &[1, 0, 1, 0]]
                .concat(),
        ));
        let code =
            |(&base, shift): (&u8, u8)| ("TCAG".find(char::from(base)).unwrap_or(0) as u8) << shift;
        body.extend(
            bases
                .as_bytes()
                .chunks(4)
                .map(|four| four.iter().zip([6, 4, 2, 0]).map(code).sum::<u8>()),
        );
    }
    [index, body].concat()
}

#[test]
fn text_formats_are_read_however_they_are_saved() {
    let saving = (line_ends(), 0..4usize, any::<[bool; 3]>());
    check(
        300,
        (entries(), saving, 1..300usize),
        |(entries, (end, encoding, [is_upper, is_spaced, is_ended]), batch_len)| {
            for file in text_formats(&entries) {
                let file = if is_upper { file.to_uppercase() } else { file };
                let file =
                    if is_spaced { format!("\n{}", file.replace('\n', "\n\n")) } else { file };
                let file = if is_ended { &file } else { file.trim_end() }.replace('\n', end);
                let inputs = inputs(&[&encoded(&file, encoding)[..], b">b\nACGT"]);
                let corpus = read_both_ways(&Reader::new(), &inputs, batch_len);
                assert_eq!((corpus.kind(), corpus.notes()), (Kind::Dna, &[][..]));
                assert_eq!(records(&corpus, 0), expected(&entries));
            }
        },
    );
}

#[test]
fn lines_may_span_the_blocks_of_a_read() {
    let entries = [("AB1".to_owned(), "GATTACA".repeat(10)), ("AB2".to_owned(), "ACGT".to_owned())];
    for file in text_formats(&entries) {
        let (first, rest) = file.split_once('\n').unwrap();
        for before_border in 0..rest.len() {
            let filler = "\n".repeat((64 << 10) - first.len() - before_border);
            let corpus = Reader::new()
                .kind(Kind::Dna)
                .read(&inputs(&[format!("{first}{filler}{rest}")]))
                .unwrap();
            assert_eq!(records(&corpus, 0), expected(&entries));
        }
    }
}

#[test]
fn two_bit_is_read_in_every_variant_and_never_in_part() {
    check(
        300,
        (entries(), any::<[bool; 2]>(), 1..300usize),
        |(entries, [is_big_endian, is_long], len)| {
            let file = two_bit(&entries, is_big_endian, is_long);
            assert_eq!(
                records(&read_both_ways(&Reader::new(), &inputs(&[&file]), len), 0),
                expected(&entries)
            );
            assert!(
                failure(&Reader::new(), &[&file[..4 + len % (file.len() - 4)]])
                    .contains("truncated")
            );
        },
    );
    let long = [("AB1".to_owned(), "GATTACANN".repeat(9000) + "C")];
    assert_eq!(
        records(&Reader::new().read(&inputs(&[two_bit(&long, false, false)])).unwrap(), 0),
        expected(&long)
    );
}

#[test]
fn sizes_in_two_bit_are_not_trusted() {
    let file = two_bit(&[("AB1".to_owned(), "ACGTN".to_owned())], false, false);
    for (at, message) in [
        (4, "version"),
        (8, "of index"),
        (22, "truncated"),
        (26, "of bases"),
        (30, "of blocks of N"),
        (38, "beyond the end"),
    ] {
        let mut broken = file.clone();
        broken[at..at + 4].fill(0xFF);
        let found = failure(&Reader::new().max_memory(100_000), &[broken]);
        assert!(found.starts_with("a: byte ") && found.contains(message), "{found}");
    }
}

#[test]
fn a_name_is_the_best_that_the_record_has() {
    for (header, name, kind) in [
        ("LOCUS  c1  4 bp\nACCESSION\nVERSION\nORIGIN", "c1", Kind::Dna),
        ("LOCUS  c1  4 bp\nACCESSION   X1\nVERSION     .\nORIGIN", "X1", Kind::Dna),
        ("LOCUS  p  4 aa\nVERSION  NP_1.3\nORIGIN", "NP_1.3", Kind::Protein),
        ("GB1.SEQ  Genetic Sequence Data Bank\n  1 loci\nLOCUS  c1  4 bp\nORIGIN", "c1", Kind::Dna),
        ("ID   old  standard; DNA; 4 BP.\nAC   U1; U2;\nSV   U1.5\nSQ   x", "U1.5", Kind::Dna),
        ("ID   A_HUMAN  Reviewed;  4 AA.\nAC   P1; P2;\nAC   P3;\nSQ   x", "P1", Kind::Protein),
    ] {
        let corpus = Reader::new().read(&inputs(&[format!("{header}\n  1 ac gt\n//\n")])).unwrap();
        assert_eq!(
            (corpus.kind(), records(&corpus, 0)),
            (kind, vec![(Some(name.to_owned()), "ACGT".to_owned())])
        );
    }
}

#[test]
fn missing_letters_are_said_aloud() {
    let whole = "LOCUS  w 4 bp\nORIGIN\nacgt\n//\n";
    for (file, note) in [
        (
            format!("{whole}LOCUS  c 9 bp\nCONTIG      join(A:1..9)\n//\n"),
            "a: record c has no sequence",
        ),
        (
            format!("{whole}LOCUS  c 9 bp\nORIGIN\nCONTIG  join(A:1..9)\n//\n"),
            "a: record c has no sequence",
        ),
        (whole.replace(" 4 ", " 99999999999 "), "a: record w has 4 letters, but says"),
        ("S\tutg1\t*\tLN:i:9\nS\tutg2\tACGT\n".to_owned(), "a: segment utg1 has no sequence"),
        ("##gff-version 3\nc\t.\tgene\n".to_owned(), "a is a GFF file without sequences"),
    ] {
        let corpus = Reader::new().read(&inputs(&[file])).unwrap();
        assert!(matches!(corpus.notes(), [only] if only.starts_with(note)), "{:?}", corpus.notes());
    }
}

#[test]
fn broken_files_are_refused_with_their_line() {
    for (file, message) in [
        ("LOCUS  c 9 bp\nORIGIN\n  1 acgt\n", "line 3: the file ends in the middle"),
        ("LOCUS  c 9 bp\nFEATURES\n", "line 2: the file ends in the middle"),
        ("LOCUS  c 4 bp\nORIGIN\n  1 acgt\nLOCUS  d 4 bp\n", "line 4: a record starts before"),
        ("LOCUS  c 4 bp\nORIGIN\n  1 ac!t\n//\n", "line 3: '!' is not a base"),
        (
            "LOCUS  c 4 bp\nORIGIN\n  1 acgt\n//\n>d\nACGT\n",
            "line 5: expected a record that starts with LOCUS",
        ),
        ("ID   c; 4 BP.\nXX\nID   d; 4 BP.\n", "line 3: a record starts before"),
        ("H\tVN:Z:1.0\nS\tname\n", "line 2: a segment needs a name and a sequence"),
        ("H\tVN:Z:1.0\nS name ACGT\n", "line 2: expected a line of GFA"),
        ("H\tVN:Z:1.0\nS\tname\t4\tACGT\n", "line 2: a segment has a length"),
        ("##gff-version 3\n##FASTA\nACGT\n", "line 3: expected a header"),
        ("##gff-version 3\nc\t.\tgene\n", "line 2: the GFF file has no ##FASTA part"),
    ] {
        let found = failure(&Reader::new().kind(Kind::Dna), &[file]);
        assert!(found.starts_with(&format!("a: {message}")), "{found}");
    }
}

#[test]
fn prose_and_tables_that_start_alike_stay_text() {
    for file in [
        "Locus of control is a term.\n",
        "ID   Name\n1    Ann\n",
        "S\tsmall\tshirt\nM\tmedium\tshirt\n",
    ] {
        assert_eq!(Reader::new().read(&inputs(&[file])).unwrap().kind(), Kind::Text);
    }
}

#[test]
fn annotations_in_a_broken_encoding_can_be_read_as_bytes() {
    let mut file = encoded("##gff-version 3\nc\t.\tgene\n", 2);
    file.pop();
    let corpus = Reader::new().kind(Kind::Bytes).read(&inputs(&[&file])).unwrap();
    assert_eq!(corpus.record(0, 0).bytes(0..file.len()), file);
}
