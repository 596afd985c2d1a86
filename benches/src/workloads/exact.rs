//! The exact question on two strings.

use super::inputs::{
    CHRX, COL, E536, ENGLISH, LINUX, LINUX_PAIR, M, MG1655, PROTEINS, draws, hard_pairs,
};
use super::mismatches::mismatches;
use crate::generate::Recipe;
use crate::workload::{Data, Peer, Table, Workload};

pub(super) fn exact() -> Vec<Workload> {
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
        ..Workload::new(Table::Exact, name, inputs, flags)
    };
    rows.map(row).into()
}

/// Answers on both sides of the first scan's threshold, which is just under 64.
pub(super) fn short_answers() -> Vec<Workload> {
    let row = |len: usize, shared: usize| {
        let (name, inputs) =
            (format!("2 x {} M", len / M), draws(Recipe::RandomDnaSharing(shared), len));
        Workload {
            answer: Some(shared as u64),
            peer: Peer::OtherInputs {
                name: "lcs, answer 64",
                inputs: draws(Recipe::RandomDnaSharing(64), len),
            },
            is_slow: len > 4 * M,
            ..Workload::unpaired(Table::ShortAnswers, &name, &inputs, "")
        }
    };
    let size = |len| [200, 58, 50, 42, 34].map(|shared| row(len, shared));
    [4 * M, 50 * M].map(size).concat()
}

pub(super) fn compressed() -> Vec<Workload> {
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

pub(super) fn processors() -> Vec<Workload> {
    let with_one_mismatch = mismatches().into_iter().filter(|row| row.flag("-k") == Some("1"));
    let row = |row| Workload {
        table: Table::Processors,
        peer: Peer::None,
        with_paper: false,
        is_slow: true,
        ..row
    };
    exact().into_iter().chain(with_one_mismatch).map(row).collect()
}

/// Each pair at two sizes, the smaller first.
pub(super) fn hard() -> Vec<Workload> {
    let pairs = hard_pairs(10 * M).into_iter().zip(hard_pairs(100 * M));
    let sizes = pairs.flat_map(|(small, large)| [(small, false), (large, true)]);
    sizes
        .map(|((name, inputs), is_slow)| Workload {
            is_slow,
            ..Workload::new(Table::Hard, name, &inputs, "--as bytes")
        })
        .collect()
}

pub(super) fn large() -> Vec<Workload> {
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
