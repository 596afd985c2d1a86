//! The real peak of the process, for each way of reading and each question.

use std::io::{Read, Write};
use std::process::Command;
use std::time::Duration;
use std::{fs, thread};

use testkit::random_string;

use crate::compressed::compress;
use crate::{Files, Outcome};

const MIB: usize = 1 << 20;
/// The code of a debug build is larger by more than this, which the limit has no share for.
const DEBUG_CODE: usize = if cfg!(debug_assertions) { 5 * MIB } else { 0 };

/// The outcome, and the highest resident size that the kernel has seen. What `wait` reports would
/// include this test's own.
fn measure(mut command: Command, stdin: &[u8]) -> (Outcome, usize) {
    let mut child = command.spawn().unwrap();
    let (status, mut pipe) = (format!("/proc/{}/status", child.id()), child.stdin.take().unwrap());
    let peak_so_far = || {
        let status = fs::read_to_string(&status).ok()?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        thread::sleep(Duration::from_millis(1));
        Some(line.trim().strip_suffix(" kB")?.parse::<usize>().ok()? << 10)
    };
    thread::scope(|scope| {
        scope.spawn(move || _ = pipe.write_all(stdin));
        let peak = scope.spawn(|| std::iter::from_fn(peak_so_far).last().unwrap_or(0));
        (
            Outcome::from(child.wait_with_output().unwrap()),
            peak.join().unwrap().saturating_sub(DEBUG_CODE),
        )
    })
}

/// Starts from a limit that is too low, and follows each refusal's advice. No run may pass its
/// limit, and the last must give the answer. Returns how many were refused.
#[track_caller]
fn refusals(files: &Files, arguments: &str, stdin: &[u8]) -> usize {
    let (expected, mut limit) = (files.feed(arguments, stdin), 24);
    assert_eq!(expected.status, 0, "{arguments:.60}: {}", expected.stderr);
    for refused in 0..8 {
        let mut command = files.command(&format!("--max-memory {limit}M {arguments}"));
        command.env("RAYON_NUM_THREADS", "96");
        let (outcome, peak) = measure(command, stdin);
        assert!(peak <= limit * MIB, "{arguments:.60}: {} MiB under {limit}M", peak / MIB);
        if outcome.status == 0 {
            assert!(
                outcome.stdout == expected.stdout && peak + DEBUG_CODE > limit * MIB / 4,
                "{arguments:.60}: {peak} of {limit}M"
            );
            return refused;
        }
        limit = advice(&outcome).unwrap_or(2 * limit);
        outcome.assert_error("memory");
    }
    panic!("{arguments:.60}: still refused under {limit}M")
}

/// The limit in MiB that a refusal advises.
fn advice(outcome: &Outcome) -> Option<usize> {
    outcome.stderr.split("needs at least ").nth(1)?.trim_end().strip_suffix('M')?.parse().ok()
}

fn fasta(seed: u64, records: usize, len: usize, letters: &[u8]) -> Vec<u8> {
    let all = random_string(seed, letters, records * len);
    let record = |(number, letters)| {
        [format!(">read-{seed}-{number:040}\n").as_bytes(), letters, b"\n"].concat()
    };
    all.chunks(len).enumerate().flat_map(record).collect()
}

fn prose(seed: u64, len: usize) -> Vec<u8> {
    random_string(seed, b"abcdefghijklmnopqrstuvwxyz    \n", len)
}

/// Content that is quick to compress, for a window of 64 MiB.
fn with_large_window(format: &str) -> Vec<u8> {
    let content = [b">r\n", &random_string(1, b"ACGT", 1000).repeat(40_000)[..]].concat();
    let mut packed = Vec::new();
    if format == "xz" {
        let (mut options, mut filters) =
            (liblzma::stream::LzmaOptions::new_preset(0).unwrap(), liblzma::stream::Filters::new());
        filters.lzma2(options.dict_size(64 << 20));
        let stream =
            liblzma::stream::Stream::new_stream_encoder(&filters, liblzma::stream::Check::Crc32)
                .unwrap();
        liblzma::read::XzEncoder::new_stream(&content[..], stream)
            .read_to_end(&mut packed)
            .unwrap();
    } else {
        let mut encoder = zstd::stream::read::Encoder::new(&content[..], 1).unwrap();
        encoder.window_log(26).unwrap();
        encoder.read_to_end(&mut packed).unwrap();
    }
    packed
}

#[test]
fn a_decoders_window_counts() {
    for format in ["xz", "zstd"] {
        let files = Files::new(&[with_large_window(format), random_string(1, b"ACGT", 1000)]);
        assert_eq!(refusals(&files, "-f bed a b", b""), 1, "{format}");
    }
}

#[test]
fn many_files_count_with_all_that_each_takes() {
    let shared = prose(0, 500);
    let gzip = Vec::from_iter(
        (1..=60).map(|seed| compress("gzip", &[&shared[..], &prose(seed, 300_000)].concat())),
    );
    let small = |letters: &[u8], header: &[u8]| {
        let file = |seed| {
            [header, &random_string(0, letters, 500), &random_string(seed, letters, 30_000)]
                .concat()
        };
        Vec::from_iter((1..=2000).map(file))
    };
    for contents in [gzip, small(b"ACGT", b">r\n"), small(b"01", b"")] {
        let files = Files::new(&contents);
        assert!(refusals(&files, &format!("-f bed {}", files.names.join(" ")), b"") <= 2);
    }
}

#[test]
fn every_way_of_reading_stays_within_the_limit() {
    let text = prose(1, 20 * MIB);
    let cyrillic = String::from_iter(
        text[..8 * MIB].iter().filter_map(|&byte| char::from_u32(0x400 + u32::from(byte))),
    );
    let han =
        String::from_iter(text[..8 * MIB].chunks(2).filter_map(|pair| {
            char::from_u32(0x4E00 + 128 * u32::from(pair[0]) + u32::from(pair[1]))
        }));
    let bases = fasta(1, 1, 12 * MIB, b"ACGT");
    let utf16 =
        Vec::from_iter([0xFF, 0xFE].into_iter().chain(bases.iter().flat_map(|&byte| [byte, 0])));
    let reads = fasta(1, 300_000, 30, b"ACGT");
    let cases: [(&str, &[u8], &[u8]); _] = [
        ("a b", &text, &text[..999]),
        ("- b", &text, &text[..999]),
        ("--as u32 a b", &text, &text[..1000]),
        ("-i a b", &text, &text[..999]),
        ("--as lines a b", &text, &text[..999]),
        ("a b", cyrillic.as_bytes(), &cyrillic.as_bytes()[..1000]),
        ("a b", han.as_bytes(), &han.as_bytes()[..999]),
        ("a b", &compress("bzip2", &text[..2 * MIB]), &text[..999]),
        ("a b", &utf16, &bases[..999]),
        ("a b", &reads, &reads[..999]),
        ("-b a b", &reads, &reads[..999]),
        ("a b", &fasta(1, 1, 8 * MIB, b"ACGTACGTN"), &bases[..999]),
    ];
    for (arguments, a, b) in cases {
        refusals(
            &Files::new(&[a, b]),
            &format!("-f json {arguments}"),
            if arguments.starts_with("- ") { a } else { b"" },
        );
    }
}

#[test]
fn every_question_stays_within_the_limit() {
    let genomes = Files::new(&[1, 2].map(|seed| fasta(seed, 1, 4 * MIB, b"ACGT")));
    for question in
        ["", "-b", "-a", "-n 1000", "-l 14", "--strategy paper", "--strategy suffix-array"]
    {
        refusals(&genomes, &format!("-f bed {question} a b"), b"");
    }
    let related = Files::new(
        &[1, 2].map(|seed| [fasta(seed, 1, 16 * MIB, b"ACGT"), fasta(0, 1, 200, b"ACGT")].concat()),
    );
    refusals(&related, "-f raw -k 2 a b", b"");
    refusals(&Files::new(&[fasta(1, 100_000, 30, b"ACGT")]), "-f bed -q 50 a", b"");
    // Half a million ties.
    let words = |separator: u8| {
        Vec::from_iter(prose(1, 4 * MIB).chunks(8).flat_map(|word| [word, &[separator]].concat()))
    };
    refusals(&Files::new(&[words(b'('), words(b')')]), "-f bed a b", b"");
}

#[test]
fn repeats_spans_and_masks_stay_within_the_limit() {
    let genomes = |len| Files::new(&[1, 2, 3].map(|seed| fasta(seed, 1, len, b"ACGT")));
    let (small, large) = (genomes(2 * MIB), genomes(4 * MIB));
    for question in ["-r -b -l 14 --spans", "-l 12 --spans", "-r -l 10 --spans"] {
        refusals(&small, &format!("-f json {question} a b"), b"");
    }
    for question in ["--not-in c --window 13", "--mask runs --not-in c --window 11"] {
        refusals(&small, &format!("-f json {question} a b"), b"");
    }
    refusals(&large, "-f json -r a b", b"");
}

/// The outcome under a limit in MiB, which the peak must not pass.
#[track_caller]
fn within(files: &Files, limit: usize, arguments: &str) -> Outcome {
    let (outcome, peak) =
        measure(files.command(&format!("--max-memory {limit}M {arguments}")), b"");
    assert!(peak <= limit * MIB, "{arguments:.60}: {} MiB under {limit}M", peak / MIB);
    outcome
}

#[test]
fn a_corpus_beyond_memory_gives_the_same_report_and_the_same_copy() {
    // Many distinct characters take two bytes each, so that a little text is too large.
    let document = |seed: u64| {
        let [own, shared] = [(seed, 3000), (seed % 97, 700)]
            .map(|(seed, len)| String::from_utf8(prose(seed, len)).unwrap());
        let characters = String::from_iter(char::from_u32(0x4E00 + seed as u32 % 500));
        serde_json::json!({"id": seed, "text": [format!("{own}{characters}{shared}"), &shared[..200]]}).to_string() + "\n"
    };
    let shard = |first: u64| String::from_iter((first..first + 700).map(document));
    let files = Files::new(&[shard(100), shard(800)]);
    for (number, question) in ["-l 150 -f json a b", "-l 30 --as words -a -f tsv --each-record a b"]
        .into_iter()
        .enumerate()
    {
        let arguments = format!("-t 1 --explain -r --field text {question} --cut out");
        let held = files.copy(&arguments);
        files.shell(&format!("mv out held{number}"));
        let beyond = within(&files, 34, &arguments);
        assert!(
            beyond.stderr.contains("through temporary files") && !held.stderr.contains("temporary"),
            "{}",
            beyond.stderr
        );
        assert!(held.stdout == beyond.stdout && held.stdout.len() > 100_000);
        assert_eq!(files.shell(&format!("diff -r out held{number} && rm -r out")).status, 0);
    }
}

#[test]
fn places_and_chains_stay_within_the_limit() {
    let guides = fasta(3, 300, 20, b"ACGT");
    let genomes = Files::new(&[fasta(1, 1, MIB, b"ACGT"), fasta(1, 2, MIB, b"ACGT"), guides]);
    for question in [
        "-b -k 4 --whole -a --query c b",
        "-l 100 -k 3 a b",
        "-r -l 60 -k 2 --spans b a",
        "--pairs -b -l 12 a b c",
        "-q 2 -l 14 a b c",
    ] {
        refusals(&genomes, &format!("-f bed {question}"), b"");
    }
}

#[test]
fn many_compressed_files_fit_whatever_their_paths() {
    let path = |seed| {
        format!("a directory with a long name/and one more below it/{seed}.fa.gz").replace(' ', "-")
    };
    let contents = Vec::from_iter(
        (0..1500).map(|seed| (path(seed), compress("gzip", &fasta(seed, 1, 20_000, b"ACGT")))),
    );
    let files = Files::tree(&Vec::from_iter(
        contents.iter().map(|(path, content)| (path.as_str(), &content[..])),
    ));
    let arguments = format!("-t 1 -f bed -q 2 {}", files.directory.path().display());
    assert_eq!(within(&files, 48, &arguments).status, 0);
}

#[test]
fn tokens_that_share_single_letters_fit() {
    let files = Files::new(
        &[1, 2].map(|seed| random_string(seed, &Vec::from_iter(0..=u8::MAX), 8_000_000)),
    );
    for limit in [48, 175] {
        assert_eq!(within(&files, limit, "-t 1 -f raw --as u32 a b").stdout.len(), 4);
    }
}

#[test]
fn a_satellite_as_a_query_stays_within_the_limit() {
    let unit = random_string(0, b"ACGT", 171);
    let satellite = |seed| {
        let changes = random_string(seed, &[&b"ACGT"[..], &[0; 146]].concat(), 171 * 40_000);
        let letters = changes.iter().zip(unit.iter().cycle());
        let letters = letters.map(|(&change, &letter)| if change == 0 { letter } else { change });
        Vec::from_iter(b">satellite\n".iter().copied().chain(letters))
    };
    let files = Files::new(&[satellite(1), satellite(2)[..200_000].to_vec()]);
    let outcome = within(&files, 32, "-t 1 -f bed --query a b");
    assert!(outcome.status == 0 || outcome.stderr.contains("needs at least"), "{}", outcome.stderr);
}

#[test]
fn the_first_advice_is_enough_for_a_line_of_words() {
    let dump = |separator: &[u8]| {
        let digits = random_string(1, b"0123456789abcdef", 12 * MIB);
        Vec::from_iter(digits.chunks(2)).join(separator)
    };
    let files = Files::new(&[dump(b" "), dump(b" ")[..999].to_vec()]);
    assert_eq!(refusals(&files, "-t 1 -f bed --as words a b", b""), 1);
    within(&Files::new(&[dump(b""), b"a".to_vec()]), 48, "-t 1 --as words a b")
        .assert_error("memory");
}

#[test]
fn the_first_advice_is_enough_for_a_list() {
    let genome = fasta(1, 1, 5_000_000, b"ACGT");
    // A changed letter every 150 makes over 30,000 matches.
    let changed =
        genome.iter().enumerate().map(|(at, &base)| if at % 150 == 149 { b'N' } else { base });
    let files = Files::new(&[changed.collect(), genome]);
    assert_eq!(refusals(&files, "-t 1 -f paf -b -l 50 a b", b""), 1);
}

#[test]
fn the_first_advice_is_enough_for_queries_with_a_background() {
    let tokens = |seed| random_string(seed, &Vec::from_iter(0..=u8::MAX), 4_000_000);
    let corpus = [&tokens(1)[..400], &tokens(2)].concat();
    let files = Files::new(&[tokens(1), corpus, tokens(3)]);
    assert_eq!(
        refusals(&files, "-t 1 -f bed --as u32 --separator 0 --not-in c --query a b", b""),
        1
    );
}

#[test]
fn the_first_advice_is_enough_for_directories_of_small_files() {
    let file =
        |seed: u64| (format!("{}/{seed}", ["a", "b"][seed as usize % 2]), prose(seed / 3, 200));
    let contents = Vec::from_iter((0..30_000).map(file));
    let files = Files::tree(&Vec::from_iter(
        contents.iter().map(|(path, content)| (path.as_str(), &content[..])),
    ));
    assert_eq!(refusals(&files, "-t 1 -f bed a b", b""), 1);
}

#[test]
fn the_first_advice_is_enough_for_runs_on_many_threads() {
    let runs = |seed| {
        let lens = random_string(seed, &[20, 40, 70, 90], 11_000);
        Vec::from_iter(
            prose(seed, 11_000)
                .into_iter()
                .zip(lens)
                .flat_map(|(letter, len)| vec![letter; len.into()]),
        )
    };
    let (files, arguments) = (Files::new(&[runs(1), runs(2)]), "-t 7 -f bed --as text a b");
    let advised = advice(&within(&files, 24, arguments)).unwrap();
    assert_eq!(within(&files, advised, arguments).status, 0);
}

#[test]
fn the_first_advice_is_enough_for_documents() {
    let text =
        String::from_iter(random_string(1, b"abcdefgh ", 20 * MIB).into_iter().map(char::from));
    let han = String::from_iter('\u{4E00}'..'\u{4F00}');
    let texts = (0..5000).map(|number| &text[number * 4000..][..4200]).chain([han.as_str()]);
    let lines = String::from_iter(texts.map(|text| format!("{{\"text\": \"{text}\"}}\n")));
    assert_eq!(
        refusals(&Files::new(&[lines]), "-t 1 -f bed --field text -r -l 100 --spans a", b""),
        1
    );
}

#[test]
fn shards_with_large_windows_take_turns() {
    let shard = with_large_window("zstd");
    let files = Files::new(&[fasta(1, 1, 100, b"ACGT"), shard.clone(), shard]);
    assert_eq!(within(&files, 120, "-t 2 -f bed --query a b c").status, 0);
}

#[test]
fn tiny_files_fit_a_small_limit_on_many_cores() {
    let files = Files::new(&["banana", "ananas"]);
    let mut command = files.command("-f raw --max-memory 32M a b");
    command.env("RAYON_NUM_THREADS", "96");
    assert_eq!(measure(command, b"").0.text(), "anana");
}

#[test]
fn running_out_of_memory_is_a_refusal() {
    let files = Files::new(&[
        prose(1, 90 * MIB),
        with_large_window("zstd"),
        with_large_window("xz"),
        b"ACGT".to_vec(),
    ]);
    for input in ["a", "b", "c"] {
        let outcome = files.shell(&format!("ulimit -v 70000; lcs -t 2 --as bytes {input} d"));
        outcome.assert_error("memory");
    }
}
