//! Two strings with mismatches.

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
