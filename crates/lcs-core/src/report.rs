//! From the longest substrings that an engine found to the matches that the user sees.

use packed_text::workers::Workers;

use crate::locate::Locator;
use crate::problem::Problem;
use crate::{Match, Occurrence, Strand};

/// The tie that occurs earliest, at its earliest place in each string that has it.
pub(crate) fn earliest(problem: &Problem<'_>) -> Vec<Match> {
    let len = problem.longest.len();
    let ties = Locator::distinct(problem, &problem.longest.starts(), len);
    let winner = match ties[..] {
        [] => return Vec::new(),
        [only] => only,
        _ => {
            let hit = Locator::new(problem, ties, len).first(0..problem.len(), problem.workers);
            hit.expect("every tie occurs").start
        }
    };
    let locator = Locator::new(problem, vec![winner], len);
    let first_in = |string| {
        let range = problem.layout.string(string);
        let workers =
            if range.len() > problem.len() / 64 { problem.workers } else { Workers::Inline };
        Some(occurrence(problem, locator.first(range, workers)?.start, len))
    };
    let occurrences = problem.workers.map((0..problem.strings()).collect(), first_in);
    let occurrences = occurrences.into_iter().flatten().collect();
    vec![Match { length: len as u64, mismatches: Vec::new(), occurrences }]
}

fn occurrence(problem: &Problem<'_>, position: usize, len: usize) -> Occurrence {
    let layout = problem.layout;
    let (string, record) = (layout.string_at(position), layout.record_at(position));
    let start = (position - layout.records()[record].start) as u64;
    let record = record - layout.records_of(string).start;
    Occurrence { string, record, start, end: start + len as u64, strand: Strand::Forward }
}
