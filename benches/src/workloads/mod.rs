//! What is measured. Workloads are data; the runner knows none of them by name.

mod cleaning;
mod cliffs;
mod exact;
mod inputs;
mod long_runs;
mod mismatches;
mod pairs;
mod paper;
mod questions;

use crate::workload::{Peer, Table, Workload};

/// Beside the whole first table, these rows are in the manual, and make a plain run.
const HEADLINES: &[(Table, &str)] = &[
    (Table::Mismatches, "E. coli MG1655, 536, k = 1"),
    (Table::Mismatches, "E. coli MG1655, S. aureus COL, k = 3"),
    (Table::Mismatches, "uniform random DNA, k = 1"),
    (Table::Mismatches, "uniform random DNA, k = 3"),
    (Table::Questions, "five S. aureus"),
    (Table::Questions, "10,000 random strings of 1 k"),
    (Table::Questions, "E. coli MG1655, 536, `-l 100`"),
    (Table::Questions, "human chrX halves, `-l 100`"),
    (Table::Queries, "science sayings; gcide, wn"),
    (Table::Queries, "all sayings; gcide, wn, `-l 50`"),
    (Table::Queries, "1,000 pieces of 23 bases; chrX"),
    (Table::Queries, "reads; chrX"),
    (Table::Alike, "science sayings; gcide, wn, `-k 2`"),
    (Table::Alike, "E. coli MG1655, 536, `-l 100 -k 3`"),
    (Table::Places, "1,000 guides from E. coli; chrX"),
    (Table::Places, "10,000 guides from E. coli; chrX"),
    (Table::Repeats, "chrX, `-r`"),
    (Table::Repeats, "Linux fs, `-r -l 100 --spans`"),
    (Table::Repeats, "Linux fs 6.1, 6.12, `-l 100 --spans`"),
];

impl Workload {
    pub(crate) fn is_headline(&self) -> bool {
        let is_listed = HEADLINES.contains(&(self.table, self.name.as_str()));
        self.table == Table::Exact || is_listed && self.peer != Peer::GenomeTools
    }
}

pub(crate) fn all() -> Vec<Workload> {
    let tables = [
        exact::exact,
        exact::short_answers,
        exact::compressed,
        exact::processors,
        exact::hard,
        mismatches::mismatches,
        mismatches::hard_mismatches,
        mismatches::many_mismatches,
        questions::questions,
        questions::queries,
        mismatches::alike,
        mismatches::places,
        questions::repeats,
        questions::hard_spans,
        cleaning::cleaning,
        pairs::pairs,
        long_runs::long_runs,
        long_runs::cores,
        paper::paper,
        paper::growth,
        cliffs::cliffs,
        exact::large,
    ];
    tables.map(|table| table()).concat()
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_headline_names_one_workload() {
        let listed = super::all()
            .into_iter()
            .filter(|row| row.is_headline() && row.table != super::Table::Exact);
        assert_eq!(listed.count(), super::HEADLINES.len());
    }
}
