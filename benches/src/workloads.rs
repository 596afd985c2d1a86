//! What is measured. Workloads are data; the runner knows none of them by name.

use crate::generate::Recipe;
use crate::workload::{Data, Peer, Point, Table, Varied, Workload};

const M: usize = 1_000_000;

const MG1655: Data = Data::Packaged("MG1655.fa");
const E536: Data = Data::Packaged("536.fa");
const COL: Data = Data::Packaged("COL.fa");
const CHRX: [Data; 2] = [Data::Packaged("chrX-1.fa"), Data::Packaged("chrX-2.fa")];
const ENGLISH: [Data; 2] = [Data::Packaged("gcide.txt"), Data::Packaged("wn.txt")];
const LINUX: Data = Data::Packaged("linux-6.1-fs.txt");
const LINUX_PAIR: [Data; 2] = [LINUX, Data::Packaged("linux-6.12-fs.txt")];
const PROTEINS: [Data; 2] = [Data::Packaged("proteins-db.fa"), Data::Packaged("proteins-query.fa")];

fn draws(recipe: Recipe, len: usize) -> [Data; 2] {
    [1, 2].map(|seed| Data::Generated { recipe, seed, len })
}

pub(crate) fn all() -> Vec<Workload> {
    let tables = [
        exact,
        compressed,
        processors,
        hard,
        mismatches,
        hard_mismatches,
        many_mismatches,
        questions,
        queries,
        repeats,
        hard_spans,
        paper,
        growth,
        cliffs,
        large,
    ];
    tables.map(|table| table()).concat()
}

fn exact() -> Vec<Workload> {
    let rows = [
        ("E. coli MG1655, 536", &[MG1655, E536], "", Some(2548)),
        ("E. coli MG1655, S. aureus COL", &[MG1655, COL], "", Some(66)),
        ("human chrX halves", &CHRX, "", Some(842)),
        ("uniform random DNA", &draws(Recipe::RandomDna, 50 * M), "", None),
        ("English: gcide, wn", &ENGLISH, "--as bytes", Some(71)),
        ("Linux fs 6.1, 6.12", &LINUX_PAIR, "--as bytes", None),
        ("Linux fs 6.1, glibc", &[LINUX, Data::Packaged("glibc.txt")], "--as bytes", None),
        ("proteins, records joined", &PROTEINS, "", Some(3132)),
    ];
    let row = |(name, inputs, flags, answer): (_, &[Data; 2], _, _)| Workload {
        answer,
        with_paper: true,
        ..Workload::new(Table::Exact, name, inputs, flags, 0.0)
    };
    rows.map(row).into()
}

fn compressed() -> Vec<Workload> {
    let rows = [
        ("E. coli MG1655, 536; gzip", ["MG1655.fa.gz", "536.fa.gz"], ""),
        ("E. coli MG1655, 536; BGZF", ["MG1655.fa.bgzf.gz", "536.fa.bgzf.gz"], ""),
        ("human chrX halves; gzip", ["chrX-1.fa.gz", "chrX-2.fa.gz"], ""),
        ("human chrX halves; BGZF", ["chrX-1.fa.bgzf.gz", "chrX-2.fa.bgzf.gz"], ""),
        ("chrX, E. coli MG1655; gzip", ["chrX.fa.gz", "MG1655.fa.gz"], ""),
        ("chrX, E. coli MG1655; BGZF", ["chrX.fa.bgzf.gz", "MG1655.fa.bgzf.gz"], ""),
        ("English: gcide, wn; gzip", ["gcide.txt.gz", "wn.txt.gz"], "--as bytes"),
        ("English: gcide, wn; BGZF", ["gcide.txt.bgzf.gz", "wn.txt.bgzf.gz"], "--as bytes"),
    ];
    let row = |(name, inputs, flags): (_, [_; 2], _)| Workload {
        peer: Peer::Unpacker,
        ..Workload::unpaired(Table::Compressed, name, &inputs.map(Data::Packaged), flags)
    };
    rows.map(row).into()
}

fn processors() -> Vec<Workload> {
    let with_one_mismatch = mismatches().into_iter().filter(|row| row.flag("-k") == Some("1"));
    let row = |row| Workload {
        table: Table::Processors,
        peer: Peer::None,
        with_paper: false,
        with_release: false,
        is_slow: true,
        ..row
    };
    exact().into_iter().chain(with_one_mismatch).map(row).collect()
}

/// The hard pairs with strings of `len` letters.
fn hard_pairs(len: usize) -> [(&'static str, [Data; 2]); 10] {
    let one = |recipe, len| Data::Generated { recipe, seed: 1, len };
    [
        ("one letter", [one(Recipe::OneLetter, len); 2]),
        ("one letter, changed every 300", draws(Recipe::OneLetterChanged, len)),
        ("Fibonacci, Thue-Morse", [one(Recipe::Fibonacci, len), one(Recipe::ThueMorse, len)]),
        ("Fibonacci, changed every 500", draws(Recipe::FibonacciChanged, len)),
        ("171-letter unit, 2% changed", draws(Recipe::Satellite, len)),
        ("runs of periods 1 to 200", draws(Recipe::Runs, len)),
        ("zero-padded binaries", draws(Recipe::PaddedBinary, len)),
        ("a string and itself", [one(Recipe::Bases, len); 2]),
        ("a string and itself shifted", [one(Recipe::Bases, len), one(Recipe::BasesShifted, len)]),
        (
            "a string and 50 letters",
            [one(Recipe::Bases, len), Data::Generated { recipe: Recipe::Bases, seed: 2, len: 50 }],
        ),
    ]
}

/// Each pair at two sizes, the smaller first.
fn hard() -> Vec<Workload> {
    let pairs = hard_pairs(10 * M).into_iter().zip(hard_pairs(100 * M));
    let sizes = pairs.flat_map(|(small, large)| [(small, false), (large, true)]);
    sizes
        .map(|((name, inputs), is_slow)| Workload {
            is_slow,
            ..Workload::new(Table::Hard, name, &inputs, "--as bytes", 1.0)
        })
        .collect()
}

fn mismatches() -> Vec<Workload> {
    let random = draws(Recipe::RandomDna, 5 * M);
    let (near, three_quarters) = (Peer::Vmatch(0.95), Peer::Vmatch(0.75));
    let rows = [
        (
            "E. coli MG1655, 536",
            [MG1655, E536],
            "",
            [Some(3278), Some(3524), Some(4142)],
            [(three_quarters, 50.0); 3],
        ),
        (
            "E. coli MG1655, S. aureus COL",
            [MG1655, COL],
            "",
            [Some(78), Some(86), Some(94)],
            [(three_quarters, 20.0); 3],
        ),
        (
            "human chrX halves",
            CHRX,
            "",
            [Some(1027), None, Some(1609)],
            [(three_quarters, 100.0); 3],
        ),
        (
            "uniform random DNA",
            random,
            "",
            [None; 3],
            [(near, 20.0), (near, 20.0), (Peer::ExactSuffixArray, 0.5)],
        ),
        ("English: gcide, wn", ENGLISH, "--as bytes", [None; 3], [(Peer::None, 0.0); 3]),
        ("proteins, records joined", PROTEINS, "", [None; 3], [(Peer::None, 0.0); 3]),
    ];
    let for_each_k =
        |(name, inputs, flags, answers, peers): (&str, [Data; 2], &str, [_; 3], [_; 3])| {
            [1, 2, 3].map(|k| {
                let ((peer, target), name) = (peers[k - 1], format!("{name}, k = {k}"));
                let workload = Workload::new(
                    Table::Mismatches,
                    &name,
                    &inputs,
                    &format!("{flags} -k {k}"),
                    target,
                );
                Workload {
                    peer,
                    answer: answers[k - 1],
                    is_slow: inputs == CHRX || inputs == random && k == 2,
                    ..workload
                }
            })
        };
    rows.into_iter().flat_map(for_each_k).collect()
}

fn hard_mismatches() -> Vec<Workload> {
    let mut workloads = Vec::new();
    for (small, large) in hard_pairs(M).into_iter().zip(hard_pairs(10 * M)) {
        for (k, (name, inputs), is_slow) in
            (1..=3).flat_map(|k| [(k, small, false), (k, large, true)])
        {
            let (name, flags) = (format!("{name}, k = {k}"), format!("--as bytes -k {k}"));
            workloads.push(Workload {
                is_slow,
                ..Workload::unpaired(Table::HardMismatches, &name, &inputs, &flags)
            });
        }
    }
    workloads
}

fn many_mismatches() -> Vec<Workload> {
    let row = |(k, len): (usize, usize)| {
        let (name, inputs) =
            (format!("uniform random DNA, k = {k}"), draws(Recipe::RandomDna, len));
        Workload {
            is_slow: len > M / 10,
            ..Workload::unpaired(Table::ManyMismatches, &name, &inputs, &format!("-k {k}"))
        }
    };
    [5, 10, 50].into_iter().flat_map(|k| [(k, 30_000), (k, 300_000)]).map(row).collect()
}

fn questions() -> Vec<Workload> {
    let new = |name, inputs: &[Data], flags, target| {
        Workload::new(Table::Questions, name, inputs, flags, target)
    };
    let one = |recipe, len| [Data::Generated { recipe, seed: 1, len }];
    let aureus = ["COL.fa", "JKD6008.fa", "N315.fa", "RF122.fa", "USA300.fa"].map(Data::Packaged);
    let query = Data::Generated { recipe: Recipe::RandomDna, seed: 2, len: 100 };
    let [dh1, turned] = ["DH1.fa", "DH1-turned.fa"].map(Data::Packaged);
    vec![
        Workload { answer: Some(2613), ..new("five S. aureus", &aureus, "", 10.0) },
        new("100 random strings of 1 k", &one(Recipe::RandomRecords(100), 1000), "", 1.0),
        new("10,000 random strings of 1 k", &one(Recipe::RandomRecords(10_000), 1000), "", 1.0),
        new(
            "100,000 random strings of 100, `-q 1000`",
            &one(Recipe::RandomRecords(100_000), 100),
            "-q 1000",
            1.0,
        ),
        new("10,000 strains of 1 k", &one(Recipe::Strains(10_000), 1000), "", 1.0),
        Workload {
            is_slow: true,
            ..new(
                "50 random strings of 2 M, `-q 25`",
                &one(Recipe::RandomRecords(50), 2 * M),
                "-q 25",
                1.0,
            )
        },
        Workload {
            is_slow: true,
            ..new("50 strains of 2 M, `-q 25`", &one(Recipe::Strains(50), 2 * M), "-q 25", 1.0)
        },
        Workload {
            answer: Some(209_645),
            peer: Peer::OneStrand([MG1655, turned]),
            ..new("E. coli MG1655, DH1, `-b`", &[MG1655, dh1], "-b", 0.5)
        },
        Workload {
            peer: Peer::Emem,
            ..new("E. coli MG1655, 536, `-l 100`", &[MG1655, E536], "-l 100 -f paf", 5.0)
        },
        Workload {
            peer: Peer::Emem,
            is_slow: true,
            ..new("human chrX halves, `-l 100`", &CHRX, "-l 100 -f paf", 5.0)
        },
        Workload {
            peer: Peer::Simpler { name: "lcs, as bytes", flags: "--as bytes" },
            ..new("Linux fs 6.1, 6.12 as text", &LINUX_PAIR, "--as text", 0.67)
        },
        Workload {
            peer: Peer::Joined(LINUX_PAIR),
            with_release: false,
            ..new(
                "Linux fs 6.1, 6.12 as directories",
                &["linux-6.1-fs", "linux-6.12-fs"].map(Data::Packaged),
                "",
                0.33,
            )
        },
        Workload {
            peer: Peer::Simpler { name: "lcs, as text", flags: "--as text --encoding latin1" },
            with_release: false,
            ..new("English: gcide, wn as words", &ENGLISH, "--as words --encoding latin1", 0.2)
        },
        Workload {
            peer: Peer::LineCount,
            ..new("half of chrX, 100 random bases", &[CHRX[0], query], "", 0.0)
        },
    ]
}

/// The first input has the queries.
fn queries() -> Vec<Workload> {
    let (chrx, text) = (Data::Packaged("chrX.fa"), "--as bytes --field text");
    let sayings = |name| [Data::Packaged(name), ENGLISH[0], ENGLISH[1]];
    let (science, all) = (sayings("science.jsonl"), sayings("sayings.jsonl"));
    let (reads, pieces) = ([Data::Packaged("reads.fq"), chrx], [Data::Packaged("pieces.fa"), E536]);
    let proteins = ["protein-queries.fa", "protein-records.fa"].map(Data::Packaged);
    let new = |name: &str, inputs: &[Data], kind, flags: &str, peer, target| {
        let name = if flags.is_empty() { name.to_owned() } else { format!("{name}, `{flags}`") };
        let flags = format!("{kind} {flags} --query");
        Workload {
            peer,
            with_release: false,
            is_slow: true,
            ..Workload::new(Table::Queries, &name, inputs, &flags, target)
        }
    };
    let (guides, guides_name) =
        ([Data::Packaged("guides.fa"), chrx], "1,000 pieces of 23 bases; chrX");
    let (sorted, pieces_name) = (Peer::EachRecord, "200,000 pieces of 150 bases; 536");
    vec![
        new("science sayings; gcide, wn", &science, text, "", sorted, 10.0),
        new("science sayings; gcide, wn", &science, text, "-l 50", sorted, 30.0),
        new("all sayings; gcide, wn", &all, text, "", sorted, 5.0),
        new("all sayings; gcide, wn", &all, text, "-l 50", sorted, 15.0),
        new(guides_name, &guides, "", "", sorted, 10.0),
        new("reads; chrX", &reads, "", "", sorted, 5.0),
        new("reads; chrX", &reads, "", "-l 50", sorted, 15.0),
        new(pieces_name, &pieces, "", "", sorted, 8.0),
        new(pieces_name, &pieces, "", "--format=tsv", sorted, 0.0),
        new("proteins: QUERY; DB", &proteins, "", "", sorted, 4.0),
        new(guides_name, &guides, "", "", Peer::GenomeTools, 0.0),
        new("reads; chrX", &reads, "", "-b", Peer::Bwa, 0.0),
    ]
}

fn repeats() -> Vec<Workload> {
    let new = |name: &str, inputs: &[Data], kind: &str, flags: &str, target| Workload {
        with_release: false,
        is_slow: true,
        ..Workload::new(
            Table::Repeats,
            &format!("{name}, `{flags}`"),
            inputs,
            &format!("{kind} {flags}"),
            target,
        )
    };
    let chrx = Data::Packaged("chrX.fa");
    let singles = [
        ("chrX", chrx, ""),
        ("Linux fs", LINUX, "--as bytes"),
        ("gcide", ENGLISH[0], "--as bytes"),
    ];
    let mut workloads = Vec::new();
    for (flags, target) in [("-r", 25.0), ("-r -l 100 --spans", 12.0)] {
        workloads
            .extend(singles.map(|(name, input, kind)| new(name, &[input], kind, flags, target)));
    }
    workloads.extend(
        exact().iter().map(|pair| {
            new(&pair.name, &pair.inputs, &pair.flags.join(" "), "-l 100 --spans", 12.0)
        }),
    );
    for (name, input, flags) in
        [("E. coli MG1655", MG1655, "-r -l 20"), ("chrX", chrx, "-r -l 200")]
    {
        workloads.push(Workload {
            peer: Peer::VmatchRepeats,
            ..new(name, &[input], "-f paf", flags, 0.0)
        });
    }
    let unmasked = |flags| Peer::Simpler { name: "lcs, no mask", flags };
    let masked = [
        ("human chrX halves", CHRX, "", "--mask runs"),
        ("human chrX halves", CHRX, "", "--mask lower"),
        ("English: gcide, wn", ENGLISH, "--as bytes", "--mask runs"),
    ];
    workloads.extend(masked.map(|(name, inputs, kind, flags)| Workload {
        peer: unmasked(kind),
        ..new(name, &inputs, kind, flags, 0.0)
    }));
    workloads
}

/// Each hard pair at two sizes, and then its first string alone.
fn hard_spans() -> Vec<Workload> {
    let new = |name: &str, inputs: &[Data], flags| Workload {
        with_release: false,
        is_slow: true,
        ..Workload::new(
            Table::HardSpans,
            name,
            inputs,
            &format!("--as bytes -l 100 --spans {flags}"),
            1.0,
        )
    };
    let (small, large) = (hard_pairs(10 * M), hard_pairs(100 * M));
    let sizes = small.iter().zip(&large).flat_map(|(small, large)| [small, large]);
    let across = sizes.clone().map(|(name, inputs)| new(name, inputs, ""));
    // The last pairs differ only in their second strings.
    let within =
        sizes.take(14).map(|(name, inputs)| new(&format!("{name}, `-r`"), &inputs[..1], "-r"));
    across.chain(within).collect()
}

/// Real inputs next to those of the other tables, on which a careless search is far slower.
fn cliffs() -> Vec<Workload> {
    let new = |name: &str, inputs: &[Data], flags, target| Workload {
        peer: Peer::ExactSuffixArray,
        is_slow: true,
        ..Workload::new(Table::Cliffs, &format!("{name}, `{flags}`"), inputs, flags, target)
    };
    let beyond_release = |workload| Workload { with_release: false, ..workload };
    let beside_linux = |name| [LINUX, Data::Packaged(name)];
    let parasite = ["chrX.fa", "falciparum.fa"].map(Data::Packaged);
    let headers = [Data::Packaged("register-headers.txt"), LINUX];
    let counted = |len| {
        let name = "digits and random letters, `-k 3`";
        Workload::unpaired(Table::Cliffs, name, &draws(Recipe::DigitsAndLetters, len), "-k 3")
    };
    let zeros = |len| {
        let inputs = [Recipe::Zeros, Recipe::ZerosAndOnes].map(|recipe| Data::Generated {
            recipe,
            seed: 1,
            len,
        });
        new("zeros; zeros with a one in 100", &inputs, "--as bytes -n 10", 1.0)
    };
    vec![
        beyond_release(new("Linux fs, wn", &beside_linux("wn.txt"), "--as bytes -k 3", 2.0)),
        beyond_release(new("gcide, wn", &ENGLISH, "--as bytes -k 5", 1.0)),
        beyond_release(new("gcide, wn", &ENGLISH, "--as bytes -k 10", 0.2)),
        new("chrX, P. falciparum", &parasite, "-k 1", 4.0),
        new("chrX, P. falciparum", &parasite, "-k 3", 4.0),
        new("chrX, P. falciparum", &parasite, "-k 5", 1.0),
        beyond_release(new("AT-rich genomes", &draws(Recipe::AtRich, 25 * M), "-k 20", 0.2)),
        beyond_release(counted(M)),
        beyond_release(counted(10 * M)),
        beyond_release(zeros(M)),
        beyond_release(zeros(10 * M)),
        new("cc1 of GCC 11, 12", &["cc1-11.bin", "cc1-12.bin"].map(Data::Packaged), "-n 100", 10.0),
        new("Linux fs, net", &beside_linux("linux-6.1-net.txt"), "--as lines", 15.0),
        Workload {
            peer: Peer::Simpler { name: "lcs without `-i`", flags: "" },
            ..new(
                "Linux fs, Documentation",
                &beside_linux("linux-6.1-documentation.txt"),
                "-i",
                0.5,
            )
        },
        new("register headers, Linux fs", &headers, "--as bytes", 25.0),
        new("register headers, Linux fs", &headers, "--as text", 25.0),
        beyond_release(Workload::unpaired(
            Table::Cliffs,
            "git, gdb, `-l 64 -f paf`",
            &["git.bin", "gdb.bin"].map(Data::Packaged),
            "-l 64 -f paf",
        )),
    ]
}

fn paper() -> Vec<Workload> {
    let new = |name, inputs: &[Data], flags, target| Workload {
        with_release: false,
        is_slow: true,
        ..Workload::new(Table::Paper, name, inputs, &format!("--strategy paper {flags}"), target)
    };
    let random = |len| draws(Recipe::RandomDna, len);
    vec![
        new("uniform random DNA", &random(50 * M), "", 2.0),
        new("E. coli MG1655, S. aureus COL", &[MG1655, COL], "", 2.0),
        Workload {
            peer: Peer::Release,
            ..new("uniform random DNA, k = 1", &random(M), "-k 1", 4.0)
        },
        Workload {
            peer: Peer::Release,
            ..new("uniform random DNA, k = 2", &random(M / 10), "-k 2", 4.0)
        },
    ]
}

/// The paper's path on uniform random strings, with one parameter varied at a time.
fn growth() -> Vec<Workload> {
    let new = |varied, point: Point| {
        let Point { letters, alphabet, k } = point;
        let mismatches = if k > 0 { format!("-k {k}") } else { String::new() };
        let name = format!("n = {} M, sigma = {alphabet}, k = {k}", letters as f64 / 1e6);
        let (inputs, flags) = (
            draws(Recipe::Uniform(alphabet), letters / 2),
            format!("--as bytes --strategy paper {mismatches}"),
        );
        Workload {
            point: Some((varied, point)),
            with_release: false,
            is_slow: true,
            ..Workload::unpaired(Table::Growth, &name, &inputs, &flags)
        }
    };
    let exact = Point { letters: 8 * M, alphabet: 4, k: 0 };
    [
        &[M, 4 * M, 16 * M, 64 * M].map(|letters| new(Varied::Letters, Point { letters, ..exact }))
            [..],
        &[2, 4, 16, 256].map(|alphabet| new(Varied::Alphabet, Point { alphabet, ..exact })),
        &[30_000, 120_000, 480_000, 1_920_000]
            .map(|letters| new(Varied::Letters, Point { letters, k: 1, ..exact })),
        &[1, 2, 3].map(|k| new(Varied::Mismatches, Point { letters: M / 10, k, ..exact })),
    ]
    .concat()
}

fn large() -> Vec<Workload> {
    let new = |name, inputs: &[Data], flags| Workload::unpaired(Table::Large, name, inputs, flags);
    let genomes = [
        ("unrelated genomes", Recipe::RandomDna),
        ("related genomes with repeats", Recipe::RelatedGenome),
    ];
    let sizes =
        |(name, recipe)| [50 * M, 500 * M, 3000 * M].map(|len| new(name, &draws(recipe, len), ""));
    let planted = [(1, 4400 * M), (2, 10 * M)].map(|(seed, len)| Data::Generated {
        recipe: Recipe::RandomDnaWithPassage,
        seed,
        len,
    });
    let mut workloads = Vec::from_iter(genomes.into_iter().flat_map(sizes));
    workloads.push(new("1,000 bases planted beyond 2^32", &planted, ""));
    workloads.push(new(
        "Linux 6.1 and 6.12 source archives",
        &["linux-6.1.tar", "linux-6.12.tar"].map(Data::Packaged),
        "--as bytes",
    ));
    workloads
}
