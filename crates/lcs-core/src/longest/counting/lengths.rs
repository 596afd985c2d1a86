//! Which lengths are counted: downwards until one has a common fragment, and then upwards, where
//! only extensions of common fragments need counting.

use lcs_engine::{Pairing, Sink, Stop};

use super::fragments::Fragments;
use super::{dense, sparse};
use crate::longest::ties::Ties;

/// An answer this far above what chance gives is no longer short: sampling will be cheaper.
const MAX_ASCENT: usize = 4;

/// The length at which to start, or `None` if counting is not worth trying.
pub(crate) fn first_length(ties: &Ties<'_>) -> Option<usize> {
    let ceiling = ties.ceiling();
    let (letters, strings) = (ties.context.letters, ties.context.layout.string_count());
    // A string of the typical size has about a quarter of all fragments of this length.
    let len = ties
        .context
        .costs()
        .chance
        .letters_for(((letters.len() / strings).max(2) as f64).log2() + 2.0);
    // Two strings share twice that by chance, unless they hardly share an alphabet.
    let applies = (strings > 2 || ceiling < len)
        && ties.len() < len + MAX_ASCENT
        && ties.context.scope.pairing != Pairing::Within;
    let len = len.max(ties.len()).min(ceiling).min(letters.per_word() - 1);
    (applies && len >= ties.floor()).then_some(len)
}

/// Lowers the ceiling: to 0, if it finds the longest matches.
pub(crate) fn narrow_down(ties: &Ties<'_>, first: usize) -> Result<(), Stop> {
    let (context, mut len, mut step) = (ties.context, first, 1);
    let mut shorter = None;
    while (1..=ties.ceiling()).contains(&len) {
        if len > context.letters.per_word().min(first + MAX_ASCENT) {
            return Ok(());
        }
        let fragments = Fragments { context, len };
        let size = dense::size(fragments);
        let count = || match size {
            Some(size) => dense::count(ties, fragments, size),
            None => sparse::count(ties, fragments, shorter.as_ref()),
        };
        let kind = if size.is_some() { "dense" } else { "sparse" };
        match context.attempt(len, format_args!("{kind} count of {len} letters"), count)? {
            None => return Ok(()),
            Some(common) if !common.is_empty() => {
                (shorter, len) = (Some(sparse::Common::of(&common, fragments)), len + 1)
            }
            Some(_) if shorter.is_some() => break,
            Some(_) => {
                ties.lower_ceiling(len - 1);
                (len, step) = (len.saturating_sub(step).max(ties.floor()), 2 * step)
            }
        }
    }
    ties.lower_ceiling(0);
    Ok(())
}
