//! The choice among the solvers.

use crate::{Families, Optimum, general, prefix, wavelet_solver};

/// A method for [`Families::solve`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// Works for any families.
    General,
    /// Needs [`Families::is_prefix_family`].
    Prefix,
    /// Works for any families, and is fast when the first strings are short.
    Wavelet,
}

impl Families {
    /// The optimum, if a quorum exists and reaches `at_least`. A high `at_least` saves work.
    ///
    /// # Panics
    /// If the solver's condition does not hold.
    pub fn solve(&self, solver: Solver, at_least: usize) -> Option<Optimum> {
        let mut best = Optimum::at_least(at_least);
        match solver {
            _ if self.quorum > self.count.min(self.origins.len()) => {}
            Solver::General => general::solve(self, &mut best),
            Solver::Wavelet => wavelet_solver::solve(self, &mut best),
            Solver::Prefix => {
                assert!(self.is_prefix_family(), "the prefix solver needs a prefix family");
                let mut rows = self.rows();
                rows.iter_mut()
                    .for_each(|row| row.weight = self.first.lengths()[row.first_rank as usize]);
                prefix::solve(self, &rows, &mut best);
            }
        }
        (!best.witnesses.is_empty()).then_some(best)
    }
}
