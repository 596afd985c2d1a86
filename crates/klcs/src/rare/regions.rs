//! The parts of the strings that a pass looks at. Each lies within one record, and may hold holes.

use std::ops::Range;

use crate::problem::Problem;

/// For each string, the parts of its records that are still to be searched.
pub(super) type Regions = [Vec<Range<usize>>; 2];

/// The records that have a window of `threshold` letters.
pub(super) fn whole(problem: &Problem<'_>, threshold: usize) -> Regions {
    let layout = problem.context.layout;
    [0, 1].map(|side| {
        layout.records()[layout.records_of(side)]
            .iter()
            .filter(|record| record.len() >= threshold)
            .cloned()
            .collect()
    })
}

pub(super) fn letters_in(regions: &[Range<usize>]) -> usize {
    regions.iter().map(Range::len).sum()
}

/// `regions` without their holes.
pub(super) fn segments_in(problem: &Problem<'_>, regions: &[Range<usize>]) -> Vec<Range<usize>> {
    if problem.context.layout.holes().is_empty() {
        return regions.to_vec();
    }
    let clipped = |region: &Range<usize>| {
        let Range { start, end } = *region;
        problem
            .context
            .layout
            .segments_in(start..end)
            .iter()
            .map(move |segment| segment.start.max(start)..segment.end.min(end))
    };
    regions.iter().flat_map(clipped).collect()
}

/// Adds the letters of the windows that start in `starts`. Regions that overlap become one. They
/// then lie in one record, which two that merely touch need not.
pub(super) fn add_region(regions: &mut Vec<Range<usize>>, starts: Range<usize>, window: usize) {
    match regions.last_mut() {
        _ if starts.is_empty() => {}
        Some(last) if starts.start < last.end => last.end = last.end.max(starts.end - 1 + window),
        _ => regions.push(starts.start..starts.end - 1 + window),
    }
}
