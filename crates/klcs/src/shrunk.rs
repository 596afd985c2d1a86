//! Searching only some parts of the two strings, as a text of their own.

use std::ops::{Range, RangeInclusive};

use lcs_engine::{Found, Scope, Stop};
use packed_text::{Layout, Letters, PackedText};

use crate::problem::Problem;

/// Searches the strings once they have shrunk.
pub(crate) type Solve<'s> = &'s dyn Fn(&mut Problem<'_>) -> Result<(), Stop>;

/// The best match between the `parts` of each string if it has one of these `lengths`, and one
/// of the greatest of them at least if it is longer.
pub(crate) fn search(
    problem: &Problem<'_>,
    parts: &[Vec<Range<usize>>; 2],
    lengths: RangeInclusive<usize>,
    solve: Solve<'_>,
) -> Result<Found, Stop> {
    let (text, all) = (problem.context.text, parts.concat());
    let bytes = all.iter().map(|part| part.len() * text.letters().width() as usize / 8 + 64).sum();
    problem.context.memory.check(bytes).or(Err(Stop::Crowded))?;
    let shrunk = copy(text, &all, &[parts[0].len(), all.len()]);
    problem.context.journal.count_anchors(shrunk.len());
    let context =
        problem.context.nested(&shrunk, Scope::across(shrunk.layout())).or(Err(Stop::Crowded))?;
    let mut inner = Problem::new(&context, problem.k);
    inner.pass_over(lengths.start() - 1);
    inner.ceiling = inner.ceiling.min(*lengths.end());
    solve(&mut inner).map_err(|stop| if stop == Stop::Cancelled { stop } else { Stop::Crowded })?;
    let starts = inner.best.starts().map(|start| {
        let record = shrunk.layout().record_at(start);
        all[record].start + start - shrunk.layout().records()[record].start
    });
    Ok(if inner.best.len >= *lengths.start() {
        Found::new(starts, inner.best.len)
    } else {
        Found::default()
    })
}

/// A text whose records are the `parts`.
fn copy(text: &PackedText, parts: &[Range<usize>], string_ends: &[usize]) -> PackedText {
    let mut letters = Letters::new(text.letters().width()).with_isa(text.letters().isa());
    let (mut records, mut holes) = (Vec::new(), Vec::new());
    for part in parts {
        let offset = letters.len();
        holes.extend(text.hole_offsets(part).map(|hole| offset + hole.start..offset + hole.end));
        letters.extend_from(text.letters(), part.clone());
        records.push(offset..letters.len());
    }
    PackedText::new(text.alphabet().clone(), letters, Layout::new(records, string_ends, holes))
}
