//! The paper's algorithm, with no filter in front of it.
//!
//! If the longest exact match has `d` letters, the answer lies between `d` and `(k + 1) d + k`. Each
//! half of that range gets its own anchors: a synchronising set, and the misperiods of its runs.
//! All of them make one instance of maxPairLCP with mismatches.

use anchor_join::text::Stop;
use sync_sets::Synchronizer;

use crate::problem::{Harvest, Problem};
use crate::{Error, families, misperiods, planner};

pub(crate) fn search(problem: &mut Problem<'_>) -> Result<(), Error> {
    let k = problem.k;
    let mut exact = Problem::new(problem.text, 0, problem.tuning, problem.meter, problem.memory);
    if problem.best.len < problem.ceiling {
        planner::search(&mut exact)?;
        problem.ceiling =
            problem.ceiling.min((k + 1).saturating_mul(exact.best.len).saturating_add(k));
        problem.best = problem.best.max(exact.best);
    }
    if problem.best.len < problem.ceiling {
        // The lowest round that may be needed has the most anchors.
        let anchors = problem.text.len() / tau(problem, problem.best.len + 1).div_ceil(2).max(1);
        let (entries, limit) =
            (families::entries(anchors, k, problem.ceiling), problem.tuning.max_entries);
        if entries > limit {
            return Err(Error::TooManyMismatches {
                mismatches: k,
                entries: entries.min(1e300),
                limit,
            });
        }
        problem.memory.check(
            problem.workers.count().min(k + 1).saturating_mul(families::bytes(anchors, k)),
        )?;
    }

    while problem.best.len < problem.ceiling {
        let threshold = problem.best.len.max(problem.ceiling / 2) + 1;
        let tau = tau(problem, threshold);
        let method = match tau {
            0 => "families of all positions".to_owned(),
            _ => format!("families of a synchronising set and misperiods for tau {tau}"),
        };
        let finished = problem.round(threshold, method, |problem| {
            problem.meter.start(1)?;
            let anchors = anchors(problem, tau, threshold)?;
            let best =
                families::best_match(problem, problem.sides(&anchors), threshold, problem.workers)?;
            Ok(Harvest { best, anchors: anchors.len(), in_families: anchors.len(), extended: 0 })
        })?;
        if !finished {
            return Err(problem.shortage());
        }
    }
    Ok(())
}

/// The largest tau for which a match of `threshold` letters has an exact piece of `3 * tau - 1`.
fn tau(problem: &Problem<'_>, threshold: usize) -> usize {
    (threshold / (problem.k + 1) + 1) / 3
}

fn anchors(problem: &Problem<'_>, tau: usize, threshold: usize) -> Result<Vec<usize>, Stop> {
    if tau == 0 {
        return Ok((0..problem.text.len()).collect());
    }
    let mut anchors = Synchronizer::new(tau).positions(problem.text.letters(), problem.workers);
    let runs = problem.runs(tau)?;
    anchors.extend(misperiods::Anchors::of(problem, &runs, threshold).positions());
    Ok(misperiods::in_order(anchors))
}
