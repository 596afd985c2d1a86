//! Among the longest matches, one with the fewest mismatches.
//!
//! A longest match with a mismatch to spare would grow by a letter, if it could. So at each of its ends
//! one of the two records ends too: it is all of a record, or the end of one record and the start of
//! another. Only those parts are searched again, for the same length with fewer mismatches. Between two
//! genomes they are next to nothing.

use std::ops::Range;

use lcs_engine::{Found, Stop};
use packed_text::Direction::Forward;

use crate::problem::Problem;
use crate::{goal, shrunk};

/// Replaces the best match, which must be a longest one, by a bisection over the number of mismatches.
pub(crate) fn settle_tie(problem: &mut Problem<'_>) -> Result<(), Stop> {
    let count = |problem: &Problem<'_>| {
        problem.ruler.mismatches(Forward, problem.best.starts(), problem.best.len).count()
    };
    let parts = parts_with_ties(problem);
    let mut possible = 0..count(problem);
    while !possible.is_empty() {
        let k = possible.start.midpoint(possible.end);
        match tie(problem, &parts, k)? {
            Some(found) => {
                problem.best = found;
                possible.end = count(problem);
            }
            None => possible.start = k + 1,
        }
    }
    Ok(())
}

/// For each string, the parts that can hold a tie with a mismatch to spare.
fn parts_with_ties(problem: &Problem<'_>) -> [Vec<Range<usize>>; 2] {
    let (layout, len) = (problem.context.layout, problem.best.len);
    let records = |string| layout.records()[layout.records_of(string)].iter();
    [0, 1].map(|string| {
        let may_hold_a_record = records(1 - string).any(|other| other.len() == len);
        let mut parts = Vec::new();
        for &Range { start, end } in records(string).filter(|record| record.len() >= len) {
            if may_hold_a_record || end - start <= 2 * len {
                parts.push(start..end);
            } else {
                parts.extend([start..start + len, end - len..end]);
            }
        }
        parts
    })
}

/// A match as long as the best with up to `k` mismatches, which are fewer than its letters.
fn tie(
    problem: &Problem<'_>,
    parts: &[Vec<Range<usize>>; 2],
    k: usize,
) -> Result<Option<Found>, Stop> {
    let (context, len) = (problem.context, problem.best.len);
    let mut stricter = Problem::new(context, k);
    stricter.pass_over(len - 1);
    stricter.ceiling = len;
    // The parts are copied, which pays only if they are few.
    if 2 * parts.iter().flatten().map(Range::len).sum::<usize>() < context.letters.len() {
        let search =
            || shrunk::search(&stricter, parts, len..=len, &|ends| goal::search(ends, None));
        let method = format!("ties with {k} mismatches at the ends of records");
        if let Some(found) = context.attempt(len, method, search)? {
            return Ok(Some(found).filter(|found| found.len == len));
        }
    }
    goal::search(&mut stricter, None)?;
    Ok(Some(stricter.best).filter(|found| found.len == len))
}
