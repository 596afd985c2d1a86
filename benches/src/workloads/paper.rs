//! The paper's path, and how its work grows.

use super::inputs::{COL, M, MG1655, draws};
use crate::generate::Recipe;
use crate::workload::{Data, Peer, Point, Table, Varied, Workload};

pub(super) fn paper() -> Vec<Workload> {
    let new = |name, inputs: &[Data], flags| Workload {
        is_slow: true,
        ..Workload::new(Table::Paper, name, inputs, &format!("--strategy paper {flags}"))
    };
    let random = |len| draws(Recipe::RandomDna, len);
    vec![
        new("uniform random DNA", &random(50 * M), ""),
        new("E. coli MG1655, S. aureus COL", &[MG1655, COL], ""),
        Workload { peer: Peer::None, ..new("uniform random DNA, k = 1", &random(M), "-k 1") },
        Workload { peer: Peer::None, ..new("uniform random DNA, k = 2", &random(M / 10), "-k 2") },
    ]
}

/// The paper's path on uniform random strings, with one parameter varied at a time.
pub(super) fn growth() -> Vec<Workload> {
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
