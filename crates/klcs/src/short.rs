//! Short matches between repetitive strings, found in their distinct blocks alone.
//!
//! Such strings make huge groups at every length of key. But a block of `2 * step` letters holds any
//! match of `step + 1`, and a block that a string repeats adds nothing. If no match is that long, the
//! blocks hold them all.

use std::ops::Range;

use anchor_join::text::{Stop, distinct_blocks};
use packed_text::progress::Cancelled;
use packed_text::{Layout, Letters, PackedText};

use crate::problem::{Harvest, Problem};
use crate::ruler::Found;
use crate::{Error, planner};

/// True if it has found the best match. It gives up on more than `budget` letters of distinct blocks.
pub(crate) fn settles(problem: &mut Problem<'_>, budget: usize) -> Result<bool, Cancelled> {
    let short = problem.tuning.short_piece.saturating_mul(problem.k + 1);
    let is_worth_trying = problem.best.len < short && short < problem.ceiling / 2;
    for step in is_worth_trying.then_some(short).into_iter().chain([problem.ceiling]) {
        let (threshold, method) = (problem.ceiling + 1, format!("distinct blocks of {}", 2 * step));
        // Each string has at least one block.
        if budget < 4 * step
            || !problem.round(threshold, method, |problem| search(problem, step, budget))?
        {
            break;
        }
        if problem.best.len <= step {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Finds the best match, or else one of `step + 1` letters.
fn search(problem: &Problem<'_>, step: usize, mut budget: usize) -> Result<Harvest, Stop> {
    let (text, layout) = (problem.text, problem.text.layout());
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
    let mut inner = Problem::new(&shrunk, problem.k, problem.tuning, problem.meter, problem.memory);
    inner.ceiling = inner.ceiling.min(problem.ceiling).min(step + 1);
    planner::search(&mut inner).map_err(|error| {
        if error == Error::Cancelled { Stop::Cancelled } else { Stop::OverMemory }
    })?;
    let starts = inner.best.starts().map(|start| {
        let record = shrunk.layout().record_at(start);
        blocks[record].start + start - shrunk.layout().records()[record].start
    });
    Ok(Harvest {
        best: Found::new(starts, inner.best.len),
        anchors: shrunk.len(),
        ..Harvest::default()
    })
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
