//! Refusing a list that is too long before the memory is full of it.

use lcs_engine::{Context, Stop, Strategy};

use super::collector::{Collector, Wanted};
use super::entries::Entries;
use super::{goal, size};
use crate::alike::{Alike, Shape};
use crate::error::Error;
use crate::strands::{Coordinates, Strands};

/// A list is counted once it has this share of its limit.
const EARLY_SHARE: usize = 32;
/// Counting may take this many nanoseconds for each match that is allowed, which is about what
/// listing it takes; and a second in any case.
const COST_PER_MATCH: f64 = 200.0;
const FREE_COST: f64 = 1e9;

/// The list, or an error that advises a minimum length whose list would fit.
///
/// A first attempt has only a share of the limit. If the list outgrows that, it is counted, and made
/// again in full unless the count rules that out.
pub(crate) fn search(
    context: &Context<'_>,
    coordinates: &Coordinates<'_>,
    strategy: Strategy,
    wanted: Wanted,
) -> Result<Entries, Error> {
    let Wanted { min_len, top, limit } = wanted;
    let list = |limit| goal::search(context, coordinates, strategy, Wanted { limit, ..wanted });
    // On both strands of one text, all matches but palindromes are counted twice.
    let repeats = if coordinates.strands == Strands::All { 2 } else { 1 };
    let count = |len| {
        let is_affordable = size::cost(context, len) <= FREE_COST + COST_PER_MATCH * limit as f64;
        match is_affordable.then(|| size::count(context, len)) {
            None | Some(Err(Stop::Crowded)) => Ok(None),
            Some(counted) => counted.map(|count| Some(count / repeats)).map_err(Error::of),
        }
    };
    let early = if top.is_some() { limit } else { limit / EARLY_SHARE };
    let mut listed = list(early);
    if early < limit
        && matches!(listed, Err(Stop::TooManyResults))
        && count(min_len)?.is_none_or(|count| count <= limit as u64)
    {
        listed = list(limit);
    }
    if !matches!(listed, Err(Stop::TooManyResults)) {
        return listed.map_err(Error::of);
    }
    let mut len = min_len.saturating_mul(4);
    let workable_length = loop {
        match count(len)? {
            Some(count) if count > limit as u64 / 4 => len = len.saturating_mul(2),
            counted => break counted.map(|_| len as u64),
        }
    };
    Err(Error::TooManyMatches { limit, workable_length })
}

/// The runs of windows with `k` mismatches. They cannot be counted in advance.
pub(crate) fn search_alike(
    context: &Context<'_>,
    coordinates: &Coordinates<'_>,
    k: usize,
    wanted: Wanted,
) -> Result<Entries, Error> {
    let collector = Collector::new(context, coordinates, wanted);
    let alike = Alike::new(context, k, Shape::Chains(wanted.min_len), &collector);
    let batches = alike.starting_before(coordinates.forward(0).end).search();
    let taken =
        batches.and_then(|mut all| all.iter_mut().try_for_each(|batch| collector.take(batch)));
    let mut listed = taken
        .and_then(|()| collector.finish())
        .map_err(|stop| Error::of_list(stop, wanted.limit))?;
    listed.has_mismatches = true;
    Ok(listed)
}
