//! Seeded inputs of every kind, and every released question.

use fastrand::Rng;
use serde_json::json;

/// So many of the questions fit no input.
pub(super) const MISFITS: usize = 1;

/// Those that do not fit an input must be refused by both commands. The first input follows each.
pub(super) const QUESTIONS: [&str; 32] = [
    "",
    "-a",
    "-b",
    "-q 2",
    "-q 2 -a -b",
    "-k 1",
    "-k 3 -b",
    "-k 1 --strategy paper",
    "-l 12",
    "-l 12 -b",
    "-n 7",
    "-n 7 -l 30 -b",
    "--each-record",
    "--strategy paper",
    "-n 3 --strategy suffix-array",
    "-t 1 --max-memory 64M",
    "-r",
    "-r -a -b",
    "-r -l 12",
    "-r -n 5 -b",
    "-l 8 --spans",
    "-r -l 8 --spans",
    "--query",
    "-b --query",
    "-l 6 --query",
    "-l 6 --spans --query",
    "--mask runs",
    "--mask lower -l 12",
    "--mask runs -l 6 --query",
    "--window 12 -r --not-in",
    "--window 12 -r -l 5 --spans --not-in",
    "-r --query",
];

pub(super) struct Case {
    pub(super) name: &'static str,
    pub(super) flags: &'static str,
    pub(super) files: Vec<(String, Vec<u8>)>,
}

impl Case {
    fn new(name: &'static str, flags: &'static str, contents: Vec<Vec<u8>>) -> Self {
        let named = |(number, content)| (format!("file{number}"), content);
        Self { name, flags, files: contents.into_iter().enumerate().map(named).collect() }
    }

    /// The same, with the last file and a copy of the first in a directory.
    fn with_directory(mut self) -> Self {
        let last = self.files.len() - 1;
        self.files[last].0 = "directory/b".to_owned();
        self.files.push(("directory/a/copy".to_owned(), self.files[0].1.clone()));
        self
    }

    pub(super) fn inputs(&self) -> String {
        let mut tops =
            Vec::from_iter(self.files.iter().filter_map(|file| file.0.split('/').next()));
        tops.dedup();
        tops.join(" ")
    }
}

pub(super) fn of(seed: u64) -> Vec<Case> {
    let rng = &mut Rng::with_seed(seed);
    // Every third seed has three files, and every fourth has long ones.
    let (count, len) = (if seed % 3 == 2 { 3 } else { 2 }, if seed % 4 == 3 { 3000 } else { 400 });
    let mut strings = |letters: &str| related(rng, &Vec::from_iter(letters.chars()), count, len);
    let fasta = |string: String| {
        let (first, second) = string.split_at(string.len() / 3);
        format!(">one first\n{first}\n>=two\r\n{second}\r\n").into_bytes()
    };
    let fastq =
        |string: String| format!("@read\n{string}\n+\n{}\n", "I".repeat(string.len())).into_bytes();
    let utf16 = |string: String| {
        format!("\u{FEFF}{string}").encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let tokens = |string: String| {
        string.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect()
    };
    let (dna, prose) = ("ACGTACGTACGTACGTacgtN", "etaoin shrdlu ETAO\r\n\t\"=,éÉ語😀");
    let words = "aab  ,.ABé\r\n語";
    let documents = |string: String| {
        let line = |(id, text): (usize, &str)| format!("{}\n", json!({"id": id, "text": text}));
        String::from_iter(string.split("a ").enumerate().map(line)).into_bytes()
    };
    let array = |string: String| {
        let values: Vec<u8> = tokens(string.chars().take(120).collect());
        let header = "{'descr': '<u4', 'fortran_order': False, 'shape': (3, 40)}";
        [&b"\x93NUMPY\x01\0"[..], &[header.len() as u8, 0], header.as_bytes(), &values].concat()
    };
    let mut case = |name, flags, letters, save: &dyn Fn(String) -> Vec<u8>| {
        Case::new(name, flags, strings(letters).into_iter().map(save).collect())
    };
    vec![
        case("FASTA", "", dna, &fasta),
        case("FASTQ", "", dna, &fastq),
        case("proteins", "", "ACDEFGHIKLMNPQRSTVWYX", &fasta),
        case("text", "", prose, &String::into_bytes),
        case("text in UTF-16", "-i", prose, &utf16),
        case("lines", "--as lines", prose, &String::into_bytes),
        case("bytes", "--as bytes", "\0\0\0\0ab\u{80}", &String::into_bytes),
        case("16-bit tokens", "--as u16", prose, &utf16),
        case("32-bit tokens", "--as u32", prose, &tokens),
        case("words", "--as words", words, &String::into_bytes),
        case("lines of words", "--as words --lines", words, &String::into_bytes),
        case("JSON Lines", "--field text", prose, &documents),
        case("words in JSON Lines", "--as words --field text", words, &documents),
        case("separated bytes", "--separator 0x61", prose, &String::into_bytes),
        case("arrays", "", prose, &array),
        case("a directory of FASTA", "", dna, &fasta).with_directory(),
        case("a directory of text", "", prose, &String::into_bytes).with_directory(),
        Case::new("strings with no match", "", vec![b"one".into(), b"TWO".into()]),
        Case::new("a broken file", "", vec![b">a\nACGTACGTACGT\nAC1T".into(), b"ACGT".into()]),
    ]
}

/// Strings of about `len` letters, made of random stretches and of parts of one ancestor.
fn related(rng: &mut Rng, letters: &[char], count: usize, len: usize) -> Vec<String> {
    let random =
        |rng: &mut Rng, len| Vec::from_iter((0..len).map(|_| letters[rng.usize(..letters.len())]));
    let ancestor = random(rng, len);
    let mut part = || {
        let (start, own) = (rng.usize(..len - 60), rng.usize(1..40));
        [random(rng, own), ancestor[start..start + rng.usize(..60)].to_vec()].concat()
    };
    (0..count).map(|_| (0..len / 50).flat_map(|_| part()).collect()).collect()
}
