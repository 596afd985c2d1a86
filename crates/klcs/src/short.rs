//! Short matches between repetitive strings, found in their distinct blocks alone.
//!
//! Such strings make huge groups at every length of key. But a block of `2 * step` letters holds any
//! match of `step + 1`, and a block that a string repeats adds nothing. If no match is that long, the
//! blocks hold them all.

use std::ops::Range;

use lcs_engine::{Found, Scope, Stop, distinct_blocks};
use packed_text::{Layout, Letters, PackedText};

use crate::problem::Problem;

/// Searches the strings once they have shrunk.
type Solve<'s> = &'s dyn Fn(&mut Problem<'_>) -> Result<(), Stop>;

/// True if it has found the best match. It gives up if that would take more than `cost`.
pub(crate) fn settles(
    problem: &mut Problem<'_>,
    cost: f64,
    solve: Solve<'_>,
) -> Result<bool, Stop> {
    let context = problem.context;
    // The strings must shrink by a fair share, so that shrinking them again comes to an end.
    let budget = ((cost / context.tuning.block_cost) as usize).min(context.letters.len() / 4 * 3);
    // Repetitive strings have so few blocks of this size that any method is quick on them.
    let short = context.tuning.short_match.div_ceil(8).saturating_mul(problem.k + 1);
    let is_worth_trying = problem.best.len < short && short < problem.ceiling / 2;
    let steps = is_worth_trying.then_some(short).into_iter().chain([problem.ceiling]);
    // Each string has at least one block.
    for step in steps.take_while(|&step| budget >= 4 * step) {
        let (threshold, method) = (problem.ceiling + 1, format!("distinct blocks of {}", 2 * step));
        let work = || search(problem, step, budget, solve).map(|found| problem.improve(found));
        if context.attempt(threshold, method, work)?.is_none() {
            break;
        }
        if problem.best.len <= step {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Finds the best match, or else one of `step + 1` letters.
fn search(
    problem: &Problem<'_>,
    step: usize,
    mut budget: usize,
    solve: Solve<'_>,
) -> Result<Found, Stop> {
    let (text, layout) = (problem.context.text, problem.context.layout);
    let (mut blocks, mut string_ends) = (Vec::new(), Vec::new());
    for string in 0..2 {
        distinct_blocks(
            text,
            &layout.records()[layout.records_of(string)],
            step,
            &mut budget,
            &mut blocks,
        )?;
        string_ends.push(blocks.len());
    }

    let shrunk = copy(text, &blocks, &string_ends);
    problem.context.journal.count_anchors(shrunk.len());
    let context =
        problem.context.nested(&shrunk, Scope::across(shrunk.layout())).or(Err(Stop::Crowded))?;
    let mut inner = Problem::new(&context, problem.k);
    inner.ceiling = inner.ceiling.min(problem.ceiling).min(step + 1);
    solve(&mut inner).map_err(|stop| if stop == Stop::Cancelled { stop } else { Stop::Crowded })?;
    let starts = inner.best.starts().map(|start| {
        let record = shrunk.layout().record_at(start);
        blocks[record].start + start - shrunk.layout().records()[record].start
    });
    Ok(Found::new(starts, inner.best.len))
}

/// A text whose records are the `blocks`.
fn copy(text: &PackedText, blocks: &[Range<usize>], string_ends: &[usize]) -> PackedText {
    let mut letters = Letters::new(text.letters().width()).with_isa(text.letters().isa());
    let (mut records, mut holes) = (Vec::new(), Vec::new());
    for block in blocks {
        let offset = letters.len();
        holes.extend(text.hole_offsets(block).map(|hole| offset + hole.start..offset + hole.end));
        letters.extend_from(text.letters(), block.clone());
        records.push(offset..letters.len());
    }
    PackedText::new(text.alphabet().clone(), letters, Layout::new(records, string_ends, holes))
}
