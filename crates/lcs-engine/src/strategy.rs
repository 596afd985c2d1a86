//! The choice of method.

/// How to find the answer. For exact questions, all strategies give the same one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Rounds of sampling and joining, with the paper's algorithms for whatever is hard.
    #[default]
    Auto,
    /// The paper's worst-case algorithms, with no filter in front of them.
    Paper,
    /// The classic method, for exact questions: a suffix array, at 9 bytes or more per letter.
    SuffixArray,
}
