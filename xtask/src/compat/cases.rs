//! Seeded inputs of every kind, and every released question.

use fastrand::Rng;

/// Those that do not fit an input must be refused by both commands.
pub(super) const QUESTIONS: &[&str] = &[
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
    "-k 1 -a",
];

pub(super) struct Case {
    pub(super) name: &'static str,
    pub(super) flags: &'static str,
    pub(super) files: Vec<Vec<u8>>,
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
    let mut case = |name, flags, letters, save: &dyn Fn(String) -> Vec<u8>| Case {
        name,
        flags,
        files: strings(letters).into_iter().map(save).collect(),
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
        Case {
            name: "strings with no match",
            flags: "",
            files: vec![b"one".to_vec(), b"TWO".to_vec()],
        },
        Case {
            name: "a broken file",
            flags: "",
            files: vec![b">a\nACGTACGTACGT\nAC1T".to_vec(), b"ACGT".to_vec()],
        },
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
