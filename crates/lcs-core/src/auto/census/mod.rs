//! Very short answers, by counting in how many strings each fragment of a given length occurs.
//!
//! Many strings share only a few letters by chance. At that length no sampler is sparse and every
//! group is huge, but there are few distinct fragments. Lengths are tried downwards until one has a
//! common fragment, and then upwards, where only extensions of common fragments need counting.

mod dense;
mod sparse;

use std::ops::Range;

use anchor_join::text::Chance;

use self::sparse::Common;
use crate::Error;
use crate::problem::Problem;

/// An answer this far above what chance gives is no longer short: sampling will be cheaper.
const MAX_ASCENT: usize = 4;

/// The length at which to start, or `None` if a census is not worth trying.
pub(super) fn first_length(problem: &Problem<'_>, chance: Chance, ceiling: usize) -> Option<usize> {
    // A string of the typical size has about a quarter of all fragments of this length.
    let typical = (problem.len() / problem.strings()).max(2) as f64;
    let len = chance.letters_for(typical.log2() + 2.0);
    // Two strings share twice that by chance, unless they hardly share an alphabet.
    let applies =
        (problem.strings() > 2 || ceiling < len) && problem.longest.len() < len + MAX_ASCENT;
    let len = len.max(problem.longest.len()).min(ceiling).min(problem.letters.per_word() - 1);
    (applies && len >= problem.longest.floor()).then_some(len)
}

/// True if it has found the longest matches. `ceiling` comes down as lengths are ruled out.
pub(super) fn settles(
    problem: &Problem<'_>,
    first: usize,
    ceiling: &mut usize,
) -> Result<bool, Error> {
    let (mut len, mut descent) = (first, 1);
    let mut shorter: Option<Common> = None;
    while (1..=*ceiling).contains(&len) {
        if len > first + MAX_ASCENT || len > problem.letters.per_word() {
            return Ok(false);
        }
        let (mut common, size) = (Vec::new(), dense::size(problem, len));
        let work = || {
            common = match size {
                Some(size) => dense::count(problem, len, size)?,
                None => sparse::count(problem, len, shorter.as_ref())?,
            };
            Ok(())
        };
        let kind = if size.is_some() { "dense" } else { "sparse" };
        if !problem.round(len, format_args!("{kind} census of {len} letters"), work)? {
            return Ok(false);
        }
        if common.is_empty() {
            *ceiling = len - 1;
            if shorter.is_some() {
                break;
            }
            (len, descent) =
                (len.saturating_sub(descent).max(problem.longest.floor()), 2 * descent);
        } else {
            shorter = Some(Common::of(&common, mask(problem, len)));
            len += 1;
        }
    }
    Ok(true)
}

fn mask(problem: &Problem<'_>, len: usize) -> u64 {
    u64::MAX >> (64 - len * problem.letters.width() as usize)
}

/// The places at which the fragments of a string start, segment by segment.
fn starts_in<'a>(
    problem: &Problem<'a>,
    string: usize,
    len: usize,
) -> impl Iterator<Item = Range<usize>> + use<'a> {
    let segments = problem.segments_of(string).iter().filter(move |segment| segment.len() >= len);
    segments.map(move |segment| segment.start..segment.end + 1 - len)
}
