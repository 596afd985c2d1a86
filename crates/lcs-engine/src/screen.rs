//! Shrinking two unlike strings to the few stretches that a match can lie in.
//!
//! A program and a table of numbers each repeat themselves, so chance seems to give long matches. But they
//! have little in common, and rounds at such short lengths are dense and flooded. Every *gram* of a match,
//! a few letters in a row, occurs in both strings. So a match lies within a stretch of such grams:
//!
//! ```text
//!   first    x y z A B C D q B C D r s        grams of 3 that both have: ABC, BCD
//!   kept           [=======] [=====]          the second string is screened alike
//! ```
//!
//! Without this, such a pair takes 2.5 times as long.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bitvec::prelude::*;

use crate::blocks::Distinct;
use crate::context::Context;
use crate::scope::Pairing;
use crate::stop::Stop;

/// What a letter of a stretch takes while it is searched, and what a stretch takes on top, in letters.
const BYTES_PER_LETTER: usize = 32;
const LETTERS_PER_STRETCH: usize = 2;
/// A table lets through a quarter of the grams that it lacks at most. Later tables take nearly all the rest.
const BITS_PER_GRAM: usize = 4;

/// For each side, stretches in order.
pub type Parts = [Vec<Range<usize>>; 2];

/// Whether the two sides seem unlike, since rounds have come down to `ceiling` and seen only `len` letters.
/// Letters that look random are left to the rounds, which price them well.
pub fn suits(context: &Context<'_>, len: usize, ceiling: usize) -> bool {
    let costs = context.costs();
    context.scope.pairing == Pairing::Across
        && !costs.looks_random()
        && 4 * len < 3 * costs.chance.likely_match()
        && ceiling < context.scope.longest_possible()
}

/// Makes rounds with ever shorter grams, and returns the new ceiling.
/// `search` gets stretches that have a copy of every match of a round, and returns the new floor.
///
/// # Errors
/// If `search` or the observer ends the search.
pub fn lower(
    context: &Context<'_>,
    mut floor: usize,
    mut ceiling: usize,
    mut search: impl FnMut(Parts) -> Result<usize, Stop>,
) -> Result<usize, Stop> {
    let likely = context.costs().chance.likely_match();
    let mut gram = context.letters.per_word().min(likely / 2).min(ceiling);
    while gram > 0 && floor <= ceiling {
        let find = || stretches(context, gram, floor.max(gram)..ceiling + 1);
        let method = format_args!("shared grams of {gram}");
        let Some((threshold, parts)) = context.attempt(ceiling + 1, method, find)? else {
            break;
        };
        if parts.iter().all(|side| !side.is_empty()) {
            match context.attempt(threshold, "stretches of shared grams", || search(parts))? {
                Some(raised) => floor = raised,
                None => break,
            }
        }
        // If some stretches had to be left out, shorter grams would only make more.
        (ceiling, gram) = (threshold - 1, if threshold == gram { gram / 2 } else { 0 });
    }
    Ok(ceiling)
}

/// One of `thresholds` for which the distinct stretches of that length or more are few enough; and those.
fn stretches(
    context: &Context<'_>,
    gram: usize,
    mut thresholds: Range<usize>,
) -> Result<(usize, Parts), Stop> {
    let len = context.letters.len();
    context.memory.check(len).or(Err(Stop::Crowded))?;
    let mut sides = context.scope.sides().map(|span| Grams::all(context, span, gram));
    let shorter = usize::from(sides[1].starts.len() < sides[0].starts.len());
    for (seed, side) in (0..).zip([shorter, 1 - shorter, shorter]) {
        let table = sides[side].table(seed)?;
        sides[1 - side].keep(&table)?;
    }

    let budget = ((context.tuning.stretch_share * len as f64) as usize)
        .min(context.memory.alone() / BYTES_PER_LETTER);
    let weight = |stretch: &Range<usize>| stretch.len() + LETTERS_PER_STRETCH;
    let (mut parts, mut held) = (Parts::default(), 0);
    for (side, grams) in sides.iter().enumerate() {
        let mut seen = Distinct::default();
        for stretch in grams.stretches() {
            if stretch.len() >= thresholds.start && seen.insert(context.text, &stretch, 0) {
                held += weight(&stretch);
                parts[side].push(stretch);
            }
            while held > budget {
                thresholds.start += thresholds.start.div_ceil(8);
                if thresholds.is_empty() {
                    return Err(Stop::OverBudget);
                }
                parts.iter_mut().for_each(|all| all.retain(|part| part.len() >= thresholds.start));
                held = parts.iter().flatten().map(weight).sum();
                seen = Distinct::default();
                parts[side].iter().for_each(|part| _ = seen.insert(context.text, part, 0));
                context.meter.advance(0)?;
            }
        }
    }
    context.journal.count_anchors(held);
    Ok((thresholds.start, parts))
}

/// The grams of one side that the other may have too.
struct Grams<'a> {
    context: &'a Context<'a>,
    len: usize,
    span: Range<usize>,
    /// A bit for each position of the span.
    starts: BitVec<u64, Lsb0>,
}

/// A bit for the hash of each gram of a side. Unlike a sieve, all threads fill it together.
struct Table {
    words: Vec<AtomicU64>,
    /// Each table has an odd one of its own, so that they let different grams through.
    multiplier: u64,
}

impl Table {
    /// What gives the word and the bit of a gram.
    fn placer<'t>(&'t self) -> impl Fn(u64) -> (&'t AtomicU64, u64) + Copy {
        let (words, multiplier) = (&self.words[..], self.multiplier);
        let shift = 58 - words.len().ilog2();
        move |gram| {
            let bit = gram.wrapping_mul(multiplier) >> shift;
            (&words[bit as usize / 64], 1 << (bit % 64))
        }
    }
}

impl<'a> Grams<'a> {
    fn all(context: &'a Context<'a>, span: Range<usize>, len: usize) -> Self {
        let mut starts = bitvec![u64, Lsb0; 0; span.len()];
        for range in context.scope.ranges_in(span.clone()).iter().filter(|range| range.len() >= len)
        {
            starts[range.start - span.start..=range.end - span.start - len].fill(true);
        }
        Self { context, len, span, starts }
    }

    fn table(&mut self, seed: u64) -> Result<Table, Stop> {
        let len = (BITS_PER_GRAM * self.starts.count_ones() / 64).next_power_of_two();
        let words = Vec::from_iter((0..len).map(|_| AtomicU64::new(0)));
        let table = Table { words, multiplier: fastrand::Rng::with_seed(seed).u64(..) | 1 };
        let place = table.placer();
        self.retain(move |gram| {
            let (word, bit) = place(gram);
            // Most grams are repeats, and a mere look is far cheaper.
            if word.load(Relaxed) & bit == 0 {
                word.fetch_or(bit, Relaxed);
            }
            true
        })?;
        Ok(table)
    }

    fn keep(&mut self, table: &Table) -> Result<(), Stop> {
        let place = table.placer();
        self.retain(move |gram| {
            let (word, bit) = place(gram);
            word.load(Relaxed) & bit != 0
        })
    }

    fn retain(&mut self, is_kept: impl Fn(u64) -> bool + Copy + Sync) -> Result<(), Stop> {
        let Context { letters, meter, tuning, workers, .. } = self.context;
        let mask = !u64::MAX.unbounded_shl(self.len as u32 * letters.width());
        let chunks = self.starts.as_raw_mut_slice().chunks_mut(tuning.task_anchors);
        let tasks = Vec::from_iter(chunks.zip(self.span.clone().step_by(64 * tuning.task_anchors)));
        meter.start(tasks.len())?;
        let outcomes = workers.map(tasks, |(words, first)| {
            letters.isa().vectorize(
                #[inline(always)]
                move || {
                    for (word, first) in words.iter_mut().zip((first..).step_by(64)) {
                        let mut kept = 0;
                        for bit in packed_text::ones(*word) {
                            kept |= u64::from(is_kept(letters.word_at(first + bit) & mask)) << bit;
                        }
                        *word = kept;
                    }
                },
            );
            meter.advance(1)
        });
        outcomes.into_iter().collect()
    }

    /// The letters that consecutive grams cover. Grams of one letter may touch across two ranges, so those are
    /// taken in turn.
    fn stretches(&self) -> impl Iterator<Item = Range<usize>> {
        self.context.scope.ranges_in(self.span.clone()).iter().flat_map(move |range| {
            let bits = &self.starts[range.start - self.span.start..range.end - self.span.start];
            let mut end = 0;
            std::iter::from_fn(move || {
                let start = end + bits[end..].first_one()?;
                end = start + bits[start..].leading_ones();
                Some(range.start + start..range.start + end - 1 + self.len)
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use packed_text::PackedText;
    use proptest::prelude::*;

    use super::*;
    use crate::context::Options;
    use crate::scope::Scope;
    use crate::tuning::Tuning;

    #[test]
    fn the_stretches_have_every_match_of_their_threshold() {
        let (raised, refused) = (Cell::new(0), Cell::new(0));
        let input = (testkit::related_strings(2, 200), 1..9usize, 0.0..0.9, any::<bool>());
        testkit::check(1000, input, |(strings, gram, stretch_share, force_threads)| {
            let (text, joined) = (PackedText::from_bytes(&strings), strings.concat());
            let tuning =
                Tuning { task_anchors: 1, stretch_share, force_threads, ..Tuning::default() };
            let options = Options { tuning, ..Options::default() };
            let context = Context::new(&text, Scope::across(text.layout()), &options).unwrap();
            let Ok((threshold, parts)) = stretches(&context, gram, gram..30) else {
                return refused.update(|count| count + 1);
            };
            let has = |string: &[u8], piece: &[u8]| {
                string.windows(piece.len()).any(|other| other == piece)
            };
            for len in [threshold, threshold + 1, 2 * threshold] {
                for piece in strings[0].windows(len).filter(|piece| has(&strings[1], piece)) {
                    assert!(
                        parts
                            .iter()
                            .all(|side| side.iter().any(|part| has(&joined[part.clone()], piece)))
                    );
                }
            }
            raised.update(|count| count + usize::from(threshold > gram));
        });
        assert!(raised.get() > 10 && (10..800).contains(&refused.get()), "{raised:?} {refused:?}");
    }
}
