//! The other questions: many strings, lists, queries, repeats and spans.

use super::exact::exact;
use super::inputs::{CHRX, E536, ENGLISH, LINUX, LINUX_PAIR, M, MG1655, hard_pairs};
use crate::generate::Recipe;
use crate::workload::{Data, Peer, Table, Workload};

pub(super) fn questions() -> Vec<Workload> {
    let new = |name, inputs: &[Data], flags| Workload::new(Table::Questions, name, inputs, flags);
    let one = |recipe, len| [Data::Generated { recipe, seed: 1, len }];
    let aureus = ["COL.fa", "JKD6008.fa", "N315.fa", "RF122.fa", "USA300.fa"].map(Data::Packaged);
    let query = Data::Generated { recipe: Recipe::RandomDna, seed: 2, len: 100 };
    let [dh1, turned] = ["DH1.fa", "DH1-turned.fa"].map(Data::Packaged);
    vec![
        Workload { answer: Some(2613), ..new("five S. aureus", &aureus, "") },
        new("100 random strings of 1 k", &one(Recipe::RandomRecords(100), 1000), ""),
        new("10,000 random strings of 1 k", &one(Recipe::RandomRecords(10_000), 1000), ""),
        new(
            "100,000 random strings of 100, `-q 1000`",
            &one(Recipe::RandomRecords(100_000), 100),
            "-q 1000",
        ),
        new("10,000 strains of 1 k", &one(Recipe::Strains(10_000), 1000), ""),
        Workload {
            is_slow: true,
            ..new(
                "50 random strings of 2 M, `-q 25`",
                &one(Recipe::RandomRecords(50), 2 * M),
                "-q 25",
            )
        },
        Workload {
            is_slow: true,
            ..new("50 strains of 2 M, `-q 25`", &one(Recipe::Strains(50), 2 * M), "-q 25")
        },
        Workload {
            answer: Some(209_645),
            peer: Peer::OneStrand([MG1655, turned]),
            ..new("E. coli MG1655, DH1, `-b`", &[MG1655, dh1], "-b")
        },
        Workload {
            peer: Peer::Emem,
            ..new("E. coli MG1655, 536, `-l 100`", &[MG1655, E536], "-l 100 -f paf")
        },
        Workload {
            peer: Peer::Emem,
            is_slow: true,
            ..new("human chrX halves, `-l 100`", &CHRX, "-l 100 -f paf")
        },
        Workload {
            peer: Peer::Simpler { name: "lcs, as bytes", flags: "--as bytes" },
            ..new("Linux fs 6.1, 6.12 as text", &LINUX_PAIR, "--as text")
        },
        Workload {
            peer: Peer::OtherInputs { name: "lcs, two files", inputs: LINUX_PAIR },
            ..new(
                "Linux fs 6.1, 6.12 as directories",
                &["linux-6.1-fs", "linux-6.12-fs"].map(Data::Packaged),
                "",
            )
        },
        Workload {
            peer: Peer::Simpler { name: "lcs, as text", flags: "--as text --encoding latin1" },
            ..new("English: gcide, wn as words", &ENGLISH, "--as words --encoding latin1")
        },
        Workload {
            peer: Peer::LineCount,
            ..new("half of chrX, 100 random bases", &[CHRX[0], query], "")
        },
    ]
}

/// The first input has the queries.
pub(super) fn queries() -> Vec<Workload> {
    let (chrx, text) = (Data::Packaged("chrX.fa"), "--as bytes --field text");
    let sayings = |name| [Data::Packaged(name), ENGLISH[0], ENGLISH[1]];
    let (science, all) = (sayings("science.jsonl"), sayings("sayings.jsonl"));
    let (reads, pieces) = ([Data::Packaged("reads.fq"), chrx], [Data::Packaged("pieces.fa"), E536]);
    let proteins = ["protein-queries.fa", "protein-records.fa"].map(Data::Packaged);
    let new = |name: &str, inputs: &[Data], kind, flags: &str, peer| {
        let name = if flags.is_empty() { name.to_owned() } else { format!("{name}, `{flags}`") };
        let flags = format!("{kind} {flags} --query");
        Workload { peer, is_slow: true, ..Workload::new(Table::Queries, &name, inputs, &flags) }
    };
    let (guides, guides_name) =
        ([Data::Packaged("guides.fa"), chrx], "1,000 pieces of 23 bases; chrX");
    let [lines, parquet] =
        ["shards/jsonl", "shards/parquet"].map(|it| [all[0], Data::Packaged(it)]);
    let as_lines = Peer::OtherInputs { name: "lcs, `.jsonl.zst`", inputs: lines };
    let (sorted, pieces_name) = (Peer::EachRecord, "200,000 pieces of 150 bases; 536");
    vec![
        new("science sayings; gcide, wn", &science, text, "", sorted),
        new("science sayings; gcide, wn", &science, text, "-l 50", sorted),
        new("all sayings; gcide, wn", &all, text, "", sorted),
        new("all sayings; gcide, wn", &all, text, "-l 50", sorted),
        new(guides_name, &guides, "", "", sorted),
        new("reads; chrX", &reads, "", "", sorted),
        new("reads; chrX", &reads, "", "-l 50", sorted),
        new(pieces_name, &pieces, "", "", sorted),
        new(pieces_name, &pieces, "", "--format=tsv", sorted),
        new("proteins: QUERY; DB", &proteins, "", "", sorted),
        new("all sayings; shards of Parquet", &parquet, "--field text", "-l 50", as_lines),
        new(guides_name, &guides, "", "", Peer::GenomeTools),
        new("reads; chrX", &reads, "", "-b", Peer::Bwa),
    ]
}

pub(super) fn repeats() -> Vec<Workload> {
    let new = |name: &str, inputs: &[Data], kind: &str, flags: &str| Workload {
        is_slow: true,
        ..Workload::new(
            Table::Repeats,
            &format!("{name}, `{flags}`"),
            inputs,
            &format!("{kind} {flags}"),
        )
    };
    let chrx = Data::Packaged("chrX.fa");
    let singles = [
        ("chrX", chrx, ""),
        ("Linux fs", LINUX, "--as bytes"),
        ("gcide", ENGLISH[0], "--as bytes"),
    ];
    let mut workloads = Vec::new();
    for flags in ["-r", "-r -l 100 --spans"] {
        workloads.extend(singles.map(|(name, input, kind)| new(name, &[input], kind, flags)));
    }
    workloads.extend(
        exact()
            .iter()
            .map(|pair| new(&pair.name, &pair.inputs, &pair.flags.join(" "), "-l 100 --spans")),
    );
    for (name, input, flags) in
        [("E. coli MG1655", MG1655, "-r -l 20"), ("chrX", chrx, "-r -l 200")]
    {
        workloads
            .push(Workload { peer: Peer::VmatchRepeats, ..new(name, &[input], "-f paf", flags) });
    }
    let unmasked = |flags| Peer::Simpler { name: "lcs, no mask", flags };
    let masked = [
        ("human chrX halves", CHRX, "", "--mask runs"),
        ("human chrX halves", CHRX, "", "--mask lower"),
        ("English: gcide, wn", ENGLISH, "--as bytes", "--mask runs"),
    ];
    workloads.extend(masked.map(|(name, inputs, kind, flags)| Workload {
        peer: unmasked(kind),
        ..new(name, &inputs, kind, flags)
    }));
    workloads
}

/// Each hard pair at two sizes, and then its first string alone.
pub(super) fn hard_spans() -> Vec<Workload> {
    let new = |name: &str, inputs: &[Data], flags| Workload {
        is_slow: true,
        ..Workload::new(
            Table::HardSpans,
            name,
            inputs,
            &format!("--as bytes -l 100 --spans {flags}"),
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
