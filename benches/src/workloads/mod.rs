//! What is measured. Workloads are data; the runner knows none of them by name.

mod cliffs;
mod exact;
mod inputs;
mod mismatches;
mod paper;
mod questions;

use crate::workload::Workload;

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
        questions::repeats,
        questions::hard_spans,
        paper::paper,
        paper::growth,
        cliffs::cliffs,
        exact::large,
    ];
    tables.map(|table| table()).concat()
}
