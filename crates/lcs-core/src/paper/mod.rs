//! The paper's algorithm: a short, a medium and a long case, which together leave no gap.
//!
//! Each case reports only true matches, and finds all the longest ones if their length is in its
//! range. The paper's borders between the ranges are asymptotic, and do not meet at any real size.
//! Here the medium case reaches up to where the long one starts, and its tau comes down until the
//! answer is within its range or within the short case's.

mod long;
pub(crate) mod medium;
pub(crate) mod runs;
pub(crate) mod short;

use anchor_join::text::Chance;

use crate::Error;
use crate::problem::Problem;

/// Finds the longest matches, given that none above `ceiling` is left to find.
pub(crate) fn search(problem: &Problem<'_>, mut ceiling: usize) -> Result<(), Error> {
    if let Some(cover) = long::cover(problem).filter(|cover| cover.period() <= ceiling) {
        long::solve(problem, &cover)?;
        ceiling = cover.period() - 1;
    }
    let mut guess = Chance::of(problem.text).likely_match();
    while problem.longest.floor() <= ceiling && !short::settles(problem, ceiling)? {
        let threshold = guess.max(problem.longest.len()).clamp(2, ceiling);
        let tau = problem.tuning.max_tau.min((threshold + 1) / 3);
        medium::solve(problem, tau, ceiling)?;
        ceiling = 3 * tau - 2;
        guess = ceiling / 2;
    }
    Ok(())
}
