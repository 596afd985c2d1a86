//! What is measured. Workloads are data; the runner knows none of them by name.

mod cliffs;
mod exact;
mod mismatches;
mod paper;
mod questions;

use crate::generate::Recipe;
use crate::workload::{Data, Workload};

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
        exact::exact,
        exact::compressed,
        exact::processors,
        exact::hard,
        mismatches::mismatches,
        mismatches::hard_mismatches,
        mismatches::many_mismatches,
        questions::questions,
        questions::queries,
        questions::repeats,
        questions::hard_spans,
        paper::paper,
        paper::growth,
        cliffs::cliffs,
        exact::large,
    ];
    tables.map(|table| table()).concat()
}
