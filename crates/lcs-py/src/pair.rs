//! Two strings in memory, straight to `lcs-core`.

use lcs_core::{Match, Search};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use rayon::prelude::*;

use crate::errors;
use crate::guest::{self, Effort, Patience};
use crate::letters::Letters;

/// Exact searches of up to this many letters take microseconds.
const TRIFLING_LEN: usize = 2_000;
/// Up to this many, they take milliseconds.
const SHORT_LEN: usize = 100_000;
/// So do the blocks of a diff up to this many.
const SHORT_DIFF_LEN: usize = 10_000;
/// With mismatches, any pair of places may cost something. Up to this many, no thread is woken.
const SHORT_CELLS: usize = 250_000;

struct Pair([Letters; 2]);

impl Pair {
    fn of(a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self([Letters::of(a)?, Letters::of(b)?]))
    }

    fn effort(&self, mismatches: usize) -> Effort {
        let [a, b] = self.0.each_ref().map(Letters::len);
        match a + b {
            ..=TRIFLING_LEN if mismatches == 0 => Effort::Trifling,
            ..=SHORT_LEN if mismatches == 0 => Effort::Short,
            ..=TRIFLING_LEN if a * b <= SHORT_CELLS => Effort::Short,
            _ => Effort::Long(None),
        }
    }

    fn longest(&self, mismatches: usize, patience: &Patience) -> PyResult<Option<Match>> {
        let mut search = Search::new().mismatches(mismatches);
        // A search that is observed has no shortcut for short strings.
        if patience.is_limited() && matches!(self.effort(mismatches), Effort::Long(_)) {
            let patience = patience.clone();
            search = search.progress(move |_| patience.check());
        }
        let answer = match self.0.each_ref().map(Letters::bytes) {
            [Some(a), Some(b)] => search.run_bytes(&[a, b]),
            _ => search.run_tokens(&self.0.each_ref().map(Letters::tokens)),
        };
        Ok(answer.map_err(errors::of_search)?.matches.pop())
    }

    fn blocks(self, py: Python<'_>) -> PyResult<Vec<Block>> {
        // The letters are searched many times over.
        let effort = match self.0.iter().map(Letters::len).sum::<usize>() {
            len if len <= TRIFLING_LEN => Effort::Trifling,
            len if len <= SHORT_DIFF_LEN => Effort::Short,
            _ => Effort::Long(None),
        };
        guest::run(py, effort, move |patience| {
            let [a, b] = self.0.each_ref().map(Letters::tokens);
            let blocks = lcs_core::matching_blocks(&a, &b, move |_| patience.check());
            Ok(blocks.map_err(errors::of_search)?.iter().map(block).collect())
        })
    }
}

/// Its start in each string, and its length.
type Block = (u64, u64, u64);

/// The same, and the offsets of its mismatches. Mostly there are none, and an empty tuple costs nothing.
type Alignment<'py> = (u64, u64, u64, Bound<'py, PyTuple>);

fn block(found: &Match) -> Block {
    (found.occurrences[0].start, found.occurrences[1].start, found.length)
}

/// A longest match.
#[pyfunction]
#[pyo3(signature = (a, b, mismatches, /))]
pub(crate) fn longest<'py>(
    a: &Bound<'py, PyAny>,
    b: &Bound<'_, PyAny>,
    mismatches: usize,
) -> PyResult<Option<Alignment<'py>>> {
    let pair = Pair::of(a, b)?;
    let found = guest::run(a.py(), pair.effort(mismatches), move |patience| {
        pair.longest(mismatches, &patience)
    })?;
    let Some(found) = found else { return Ok(None) };
    let (first, second, length) = block(&found);
    Ok(Some((first, second, length, PyTuple::new(a.py(), found.mismatches)?)))
}

/// The length of the longest match of each row.
#[pyfunction]
#[pyo3(signature = (firsts, seconds, mismatches, threads, /))]
pub(crate) fn lengths(
    py: Python<'_>,
    firsts: Vec<Bound<'_, PyAny>>,
    seconds: Vec<Bound<'_, PyAny>>,
    mismatches: usize,
    threads: Option<usize>,
) -> PyResult<Vec<u64>> {
    let rows =
        firsts.iter().zip(&seconds).map(|(a, b)| Pair::of(a, b)).collect::<PyResult<Vec<_>>>()?;
    guest::run(py, Effort::Long(threads), move |patience| {
        let length = |row: &Pair| match patience.check().is_break() {
            true => Err(errors::of_search(lcs_core::Error::Cancelled)),
            false => Ok(row.longest(mismatches, &patience)?.map_or(0, |found| found.length)),
        };
        // The rows go back with the result, since their strings are cheapest to let go under the lock.
        Ok((rows.par_iter().map(length).collect::<PyResult<_>>()?, rows))
    })
    .map(|(lengths, _)| lengths)
}

/// The matching blocks, as difflib has them but for its last.
#[pyfunction]
#[pyo3(signature = (a, b, /))]
pub(crate) fn blocks(a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>) -> PyResult<Vec<Block>> {
    Pair::of(a, b)?.blocks(a.py())
}

/// Twice the letters in those, over the letters of both strings.
#[pyfunction]
#[pyo3(signature = (a, b, /))]
pub(crate) fn ratio(a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>) -> PyResult<f64> {
    let (py, pair) = (a.py(), Pair::of(a, b)?);
    let letters: usize = pair.0.iter().map(Letters::len).sum();
    let matching = match pair.0.each_ref().map(Letters::bytes) {
        _ if letters == 0 => return Ok(1.0),
        [Some(a), Some(b)] if letters <= TRIFLING_LEN => {
            lcs_core::matching_letters(a, b).map_err(errors::of_search)? as u64
        }
        _ => pair.blocks(py)?.iter().map(|block| block.2).sum(),
    };
    Ok(2.0 * matching as f64 / letters as f64)
}
