//! Searches with mismatches.

use super::inputs::{CHRX, COL, E536, ENGLISH, M, MG1655, PROTEINS, draws, hard_pairs};
use crate::generate::Recipe;
use crate::workload::{Data, Peer, Table, Workload};

pub(super) fn mismatches() -> Vec<Workload> {
    let random = draws(Recipe::RandomDna, 5 * M);
    let (near, three_quarters) = (Peer::Vmatch(0.95), Peer::Vmatch(0.75));
    let rows = [
        (
            "E. coli MG1655, 536",
            [MG1655, E536],
            "",
            [Some(3278), Some(3524), Some(4142)],
            [three_quarters; 3],
        ),
        (
            "E. coli MG1655, S. aureus COL",
            [MG1655, COL],
            "",
            [Some(78), Some(86), Some(94)],
            [three_quarters; 3],
        ),
        ("human chrX halves", CHRX, "", [Some(1027), None, Some(1609)], [three_quarters; 3]),
        ("uniform random DNA", random, "", [None; 3], [near, near, Peer::ExactSuffixArray]),
        ("English: gcide, wn", ENGLISH, "--as bytes", [None; 3], [Peer::None; 3]),
        ("proteins, records joined", PROTEINS, "", [None; 3], [Peer::None; 3]),
    ];
    let for_each_k =
        |(name, inputs, flags, answers, peers): (&str, [Data; 2], &str, [_; 3], [_; 3])| {
            [1, 2, 3].map(|k| {
                let (peer, name) = (peers[k - 1], format!("{name}, k = {k}"));
                let workload =
                    Workload::new(Table::Mismatches, &name, &inputs, &format!("{flags} -k {k}"));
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

pub(super) fn hard_mismatches() -> Vec<Workload> {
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

pub(super) fn many_mismatches() -> Vec<Workload> {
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

/// Every place of guides of 20 bases.
pub(super) fn places() -> Vec<Workload> {
    let guides = [
        ("1,000 guides from E. coli; chrX", "guides-1000.fa"),
        ("10,000 guides from E. coli; chrX", "guides-10000.fa"),
        ("1,000 guides from chrX; chrX", "guides-chrX.fa"),
    ];
    let row = |(name, file)| {
        let inputs = [file, "chrX.fa"].map(Data::Packaged);
        let row = Workload::new(Table::Places, name, &inputs, "-b --whole -k 3 -a -f bed --query");
        Workload { peer: Peer::Bowtie, is_slow: true, ..row }
    };
    // On runs of N, sassy takes over 12 GB.
    let script = r#"sassy search --v2 -j 2 -k 3 --pattern-fasta "$@" 2> /dev/null"#;
    let without_n = Workload {
        inputs: vec![Data::Packaged(guides[0].1), CHRX[0], CHRX[1]],
        peer: Peer::Script { name: "sassy", program: "sassy", script },
        ..row(("1,000 guides from E. coli; chrX without N", guides[0].1))
    };
    guides.map(row).into_iter().chain([without_n]).collect()
}

/// Mismatches for queries, lists, repeats and spans.
pub(super) fn alike() -> Vec<Workload> {
    let new = |name: &str, inputs: &[Data], flags: &str, more: &str, peer| {
        let row = Workload::new(
            Table::Alike,
            &format!("{name}, `{flags}`"),
            inputs,
            &format!("{flags} {more}"),
        );
        Workload { peer, is_slow: true, ..row }
    };
    let [chrx, sayings, pieces] =
        ["chrX.fa", "science.jsonl", "pieces-1000.fa"].map(Data::Packaged);
    let exact = |flags| Peer::Simpler { name: "lcs, exact", flags };
    let (sayings, of_text) = ([sayings, ENGLISH[0], ENGLISH[1]], "--as bytes --field text --query");
    vec![
        new("science sayings; gcide, wn", &sayings, "-k 2", of_text, Peer::EachRecord),
        new(
            "1,000 pieces of 100 bases; chrX",
            &[pieces, chrx],
            "-k 2",
            "--query",
            Peer::EachRecord,
        ),
        new("E. coli MG1655", &[MG1655], "-r -k 3", "", exact("-r")),
        new("chrX", &[chrx], "-r -k 3", "", exact("-r")),
        new("gcide", &[ENGLISH[0]], "-r -k 3", "--as bytes", exact("-r --as bytes")),
        new("chrX", &[chrx], "-r -b -l 100 -k 2 --spans -a", "-f bed", Peer::ExactSuffixArray),
        new("E. coli MG1655", &[MG1655], "-r -l 100 -k 3", "-f paf", Peer::VmatchWindows),
        new("E. coli MG1655, 536", &[MG1655, E536], "-l 100 -k 3", "-f paf", Peer::VmatchWindows),
        new("human chrX halves", &CHRX, "-l 100 -k 3", "-f bed", Peer::None),
    ]
}
