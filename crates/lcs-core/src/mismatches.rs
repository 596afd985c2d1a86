//! Questions with mismatches, which the `klcs` crate answers.

use crate::round::Finder;
use crate::strands::Coordinates;
use crate::{Answer, Error, Match, Round};

/// Puts an outcome in this crate's terms. `also_held` bytes were kept out of its memory limit.
pub(crate) fn answer(
    outcome: Result<klcs::Outcome, klcs::Error>,
    coordinates: &Coordinates<'_>,
    also_held: usize,
) -> Result<Answer, Error> {
    let outcome = outcome.map_err(|error| match error {
        klcs::Error::Cancelled => Error::Cancelled,
        klcs::Error::OutOfMemory(needed) => Error::OutOfMemory { needed: needed + also_held },
        refusal => Error::TooLarge(refusal.to_string()),
    })?;
    let matches = outcome.alignment.map(|found| Match {
        length: found.len as u64,
        mismatches: found.mismatches.iter().map(|&offset| offset as u64).collect(),
        occurrences: found
            .starts
            .map(|start| {
                coordinates.occurrence(coordinates.on_forward_strand(start, found.len), found.len)
            })
            .into(),
    });
    Ok(Answer {
        matches: Vec::from_iter(matches),
        rounds: outcome.rounds.into_iter().map(round).collect(),
    })
}

fn round(round: klcs::Round) -> Round {
    let mut solved = [0; _];
    solved[Finder::Extension as usize] = round.extended;
    solved[Finder::ModifiedStrings as usize] = round.in_families;
    Round {
        threshold: round.threshold as u64,
        anchors: round.anchors as u64,
        longest: round.longest as u64,
        time: round.time,
        finished: round.finished,
        method: round.method,
        solved,
        found_by: None,
        indexed: false,
    }
}
