//! Short matches between repetitive strings, found in their distinct blocks alone.
//!
//! Such strings make huge groups at every length of key. But no match is longer than the ceiling,
//! so a block of twice that length holds it, and a block that a string repeats adds nothing.

use std::ops::Range;

use anchor_join::text::{Stop, distinct_blocks};
use packed_text::{Layout, Letters, PackedText};

use crate::planner;
use crate::problem::{Harvest, Problem};
use crate::ruler::Found;

/// Finds the best match, unless the distinct blocks have more than `budget` letters.
pub(crate) fn search(problem: &Problem<'_>, mut budget: usize) -> Result<Harvest, Stop> {
    let (text, layout) = (problem.text, problem.text.layout());
    let (mut blocks, mut string_ends) = (Vec::new(), Vec::new());
    for string in 0..2 {
        distinct_blocks(
            text,
            &layout.records()[layout.records_of(string)],
            problem.ceiling,
            &mut budget,
            &mut blocks,
        )?;
        string_ends.push(blocks.len());
    }

    let shrunk = copy(text, &blocks, &string_ends);
    let mut inner = Problem::new(&shrunk, problem.k, problem.tuning, problem.meter, problem.memory);
    inner.ceiling = inner.ceiling.min(problem.ceiling);
    planner::search(&mut inner)?;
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
