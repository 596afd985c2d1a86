//! The runs that people wait for, and what bounds their gain on many cores.

use super::inputs::{CHRX, E536, ENGLISH, LINUX_PAIR, M, MG1655, draws};
use crate::generate::Recipe;
use crate::workload::{Data, Peer, Table, Workload};

const UNPACK: Peer = Peer::Script {
    name: "`zstd -t`",
    program: "zstd",
    script: r#"ls "$2"/* | xargs -P 2 -n 1 zstd -qt"#,
};

fn named(table: Table, name: &str, inputs: &[Data], flags: &str, peer: Peer) -> Workload {
    let shown = flags.replace("--field text", "").replace("--query", "");
    let name = if shown.trim().is_empty() {
        name.to_owned()
    } else {
        format!("{name}, `{}`", shown.trim())
    };
    Workload { peer, is_slow: true, ..Workload::new(table, &name, inputs, flags) }
}

pub(super) fn long_runs() -> Vec<Workload> {
    let row =
        |name, inputs: &[Data], flags, peer| named(Table::LongRuns, name, inputs, flags, peer);
    let pair = |first, second| [first, second].map(Data::Packaged);
    let (shards, compilers) =
        (pair("sayings.jsonl", "shards/jsonl"), pair("cc1-11.bin", "cc1-12.bin"));
    let (programs, thirds) = (
        pair("gdb.bin", "cc1-12.bin"),
        ["chrX-a.fa", "chrX-b.fa", "chrX-c.fa"].map(Data::Packaged),
    );
    let as_bytes = |name| Peer::Simpler { name, flags: "--as bytes" };
    let satellites = |len| {
        row("a satellite; another", &draws(Recipe::Satellite, len), "--query", Peer::EachRecord)
    };
    vec![
        row("all sayings; shards", &shards, "--field text -l 50 --query", UNPACK),
        row("all sayings; shards", &shards, "--field text --as words -l 13 --query", UNPACK),
        row(
            "Chinese and German manuals",
            &pair("manuals-zh.txt", "manuals-de.txt"),
            "--as text",
            as_bytes("lcs, as bytes"),
        ),
        row(
            "5 MB of cc1 11; 10 MB of cc1 12",
            &pair("cc1-11-head.bin", "cc1-12-head.bin"),
            "--as bytes --query",
            Peer::SuffixArray,
        ),
        row("gcide; wn", &ENGLISH, "--as lines --query", Peer::EachRecord),
        row(
            "500,000 pieces of 12 bases; 536",
            &[Data::Packaged("pieces-12.fa"), E536],
            "--query",
            Peer::EachRecord,
        ),
        row("E. coli MG1655; 536", &[MG1655, E536], "-l 20 --query", Peer::EachRecord),
        row("half of chrX; the other", &CHRX, "-l 20 --query", Peer::EachRecord),
        satellites(M),
        satellites(10 * M),
        row(
            "200,000 pieces of 150 bases; 536",
            &[Data::Packaged("pieces.fa"), E536],
            "--format=bed --query",
            Peer::EachRecord,
        ),
        row("thirds of chrX", &thirds, "-b --not-in", Peer::ExactSuffixArray),
        row(
            "P. falciparum, and backwards",
            &pair("falciparum.fa", "falciparum-backwards.fa"),
            "-k 20",
            Peer::ExactSuffixArray,
        ),
        row("cc1 of GCC 11, 12", &compilers, "--as bytes -n 10", as_bytes("lcs, longest")),
        row("cc1 of GCC 11, 12", &compilers, "--as bytes -k 1", as_bytes("lcs, longest")),
        row("gdb, cc1 of GCC 12", &programs, "--as bytes -n 10", as_bytes("lcs, longest")),
        row("gdb, cc1 of GCC 12", &programs, "--as bytes -k 1", as_bytes("lcs, longest")),
    ]
}

pub(super) fn cores() -> Vec<Workload> {
    let row = |name, inputs: &[Data], flags| named(Table::Cores, name, inputs, flags, Peer::None);
    let [sayings, science, chrx, shards, large] =
        ["sayings.jsonl", "science.jsonl", "chrX.fa", "shards/jsonl", "shards/all.jsonl.zst"]
            .map(Data::Packaged);
    let science = [science, ENGLISH[0], ENGLISH[1]];
    vec![
        row("uniform random DNA", &draws(Recipe::RandomDna, 50 * M), ""),
        row("uniform random DNA", &draws(Recipe::RandomDna, 5 * M), "-k 3"),
        row("science sayings; gcide, wn", &science, "--field text --as bytes --query"),
        row("science sayings; gcide, wn", &science, "--field text --as bytes -k 2 --query"),
        row("reads; chrX", &[Data::Packaged("reads.fq"), chrx], "--query"),
        row(
            "10,000 guides; chrX",
            &[Data::Packaged("guides-10000.fa"), chrx],
            "-b --whole -k 3 -a -f bed --query",
        ),
        row("Linux fs 6.1, 6.12", &LINUX_PAIR, "--as bytes -l 100 --spans"),
        row("all sayings; shards", &[sayings, shards], "--field text -l 50 --query"),
        row("all sayings; the shards as one", &[sayings, large], "--field text -l 50 --query"),
    ]
}
