//! Shrinking repetitive strings to their distinct blocks.
//!
//! It is for pairs such as a Fibonacci and a Thue-Morse string, on which no sampler is sparse.

use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use hashbrown::HashTable;
use packed_text::{PackedText, hash};

use crate::context::Context;
use crate::stop::Stop;

/// Threads take from the common budget about this many letters at a time.
const INSTALMENT: usize = 1 << 12;

/// Cuts the pieces of each string into blocks of `2 * step` letters that start every `step`, and
/// returns, in order, those that do not repeat an earlier one of their string. Every fragment of up to
/// `step + 1` letters of a piece is then in a block.
///
/// # Errors
/// [`Stop::OverBudget`] if the blocks have more than `budget` letters, or if a sample leaves no doubt
/// of that. Also if the observer cancels.
pub fn distinct_blocks<'a>(
    context: &Context<'_>,
    pieces_of: impl Fn(usize) -> &'a [Range<usize>] + Sync,
    step: usize,
    budget: usize,
) -> Result<Vec<Range<usize>>, Stop> {
    let (strings, budget) = (context.layout.string_count(), AtomicUsize::new(budget));
    context.meter.start(strings)?;
    let by_thread = context.workers.try_fold(strings, Vec::new, |blocks, string| {
        append_distinct(context.text, pieces_of(string), step, &budget, blocks)?;
        context.meter.advance(1)
    })?;
    let mut blocks = by_thread.concat();
    // Each thread's are in order, and this sort merges such runs.
    blocks.sort_by_key(|block| block.start);
    Ok(blocks)
}

/// The same for one string, whose blocks are taken from the `budget`.
fn append_distinct(
    text: &PackedText,
    pieces: &[Range<usize>],
    step: usize,
    budget: &AtomicUsize,
    blocks: &mut Vec<Range<usize>>,
) -> Result<(), Stop> {
    let longest = pieces.iter().max_by_key(|piece| piece.len());
    let allowed = budget.load(Relaxed) / (2 * step);
    if longest.is_some_and(|piece| seems_too_varied(text, piece, step, allowed)) {
        return Err(Stop::OverBudget);
    }
    let pay = |letters| {
        let paid = budget.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(letters));
        paid.map(drop).map_err(|_| Stop::OverBudget)
    };
    let (mut seen, mut owed) = (Distinct::default(), 0);
    for piece in pieces {
        for block in piece.clone().step_by(step).map(|start| start..piece.end.min(start + 2 * step))
        {
            if seen.insert(text, &block, 0) {
                owed += block.len();
                blocks.push(block);
                if owed >= INSTALMENT {
                    pay(std::mem::take(&mut owed))?;
                }
            }
        }
    }
    pay(owed)
}

/// Whether a sample shows that `piece` has more than `allowed` distinct blocks. If it had no more,
/// then `s` random ones would hold `s² / 2 * (1 / allowed - 1 / blocks)` equal pairs or more, as birthdays do.
/// The sample is so large that this is 24.
fn seems_too_varied(text: &PackedText, piece: &Range<usize>, step: usize, allowed: usize) -> bool {
    let blocks = (piece.len() / step).saturating_sub(1);
    if blocks <= allowed {
        return false;
    }
    let samples = 7 * (allowed.saturating_mul(blocks) / (blocks - allowed)).isqrt();
    if samples >= allowed {
        return false;
    }
    // Hashes of 0, 1, 2, ... would spread too evenly, and miss all copies at some distances.
    let mut random = fastrand::Rng::with_seed(0);
    let mut starts =
        Vec::from_iter((0..samples).map(|_| piece.start + random.usize(..blocks) * step));
    starts.sort_unstable();
    starts.dedup();
    let mut seen = Distinct::default();
    starts.into_iter().all(|start| seen.insert(text, &(start..start + 2 * step), 0))
}

/// A set of fragments of a text, each with a mark.
#[derive(Debug, Default)]
pub struct Distinct(HashTable<(u64, Range<usize>, usize)>);

impl Distinct {
    /// False if a fragment that is alike has been inserted with the same mark.
    pub fn insert(&mut self, text: &PackedText, fragment: &Range<usize>, mark: usize) -> bool {
        // The table takes its index from the low bits, and our hashes have their best on top.
        let hash = hash::combine(fingerprint(text, fragment), mark as u64).rotate_left(32);
        let is_same = |other: &(u64, _, _)| {
            (other.0, other.2) == (hash, mark) && are_alike(text, &other.1, fragment)
        };
        let count = self.0.len();
        self.0.entry(hash, is_same, |other| other.0).or_insert((hash, fragment.clone(), mark));
        self.0.len() > count
    }
}

/// Whether two ranges have the same letters, and their holes at the same offsets.
fn are_alike(text: &PackedText, a: &Range<usize>, b: &Range<usize>) -> bool {
    a.len() == b.len()
        && text.letters().common_prefix(a.start, b.start, a.len()) == a.len()
        && text.hole_offsets(a).eq(text.hole_offsets(b))
}

/// A hash that is equal for ranges that are alike.
fn fingerprint(text: &PackedText, range: &Range<usize>) -> u64 {
    let offsets =
        text.hole_offsets(range).flat_map(|hole| [hole.start, hole.end]).chain([range.len()]);
    offsets
        .map(|offset| offset as u64)
        .fold(text.letters().hash(range.start, range.len()), hash::combine)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::context::Options;
    use crate::scope::Scope;
    use crate::tuning::Tuning;

    #[test]
    fn strings_share_one_budget_and_keep_their_first_blocks_in_order() {
        // Each string takes several instalments, and its second half repeats its first.
        let half = |seed| testkit::random_string(seed, b"ACGT", 2 * INSTALMENT);
        let strings = [1, 2, 1, 3, 4].map(|seed| half(seed).repeat(2));
        let (text, joined) = (PackedText::from_bytes(&strings), strings.concat());
        let layout = text.layout();
        let mut expected = Vec::new();
        for string in (0..strings.len()).map(|string| layout.string(string)) {
            let mut seen = std::collections::HashSet::new();
            let blocks = string.clone().step_by(4).map(|start| start..string.end.min(start + 8));
            expected.extend(blocks.filter(|block| seen.insert(&joined[block.clone()])));
        }
        let letters: usize = expected.iter().map(Range::len).sum();
        for force_threads in [false, true] {
            let tuning = Tuning { force_threads, ..Tuning::default() };
            let options = Options { tuning, ..Options::default() };
            let context = Context::new(&text, Scope::across(layout), &options).unwrap();
            let records = |string| &layout.records()[layout.records_of(string)];
            let within = |budget| distinct_blocks(&context, records, 4, budget);
            assert_eq!(within(letters).unwrap(), expected);
            assert!(matches!(within(letters - 1), Err(Stop::OverBudget)));
        }
    }

    #[test]
    fn a_sample_refuses_only_text_with_too_many_distinct_blocks() {
        let random = testkit::random_string(1, b"ACGT", 400_000);
        let is_refused = |string: &[u8]| {
            seems_too_varied(&PackedText::from_bytes(&[string]), &(0..string.len()), 16, 2000)
        };
        // Each has just under 2,000: the copies of a block lie far apart, or next to each other.
        let far = random[..16 * 1999].repeat(12);
        let near = Vec::from_iter(random.chunks(16).take(999).flat_map(|unit| unit.repeat(25)));
        assert_eq!([&random, &far, &near].map(|string| is_refused(string)), [true, false, false]);
        // The same where there are not many more blocks than are allowed.
        assert_eq!([&random, &far].map(|string| is_refused(&string[..16 * 3000])), [true, false]);
        // Two copies, at any distance.
        assert!((1500..2000).all(|blocks| !is_refused(&random[..16 * blocks].repeat(2))));
    }
}
