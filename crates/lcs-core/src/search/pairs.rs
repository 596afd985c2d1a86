//! Each pair of strings: in rounds that all share where that can be, and else one pair after the other.

use std::cmp::Ordering;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use itertools::Itertools;
use lcs_engine::{Options, Pairing, Round, Stop};
use lcs_runtime::progress::Observer;
use lcs_runtime::workers::Workers;
use packed_text::PackedText;

use super::Search;
use super::question::Question;
use crate::answer::Pair;
use crate::error::Error;
use crate::pair_table;
use crate::strands::Strands;

/// What a pair takes at most, as a row of the round and then in the answer.
const BYTES_PER_PAIR: usize = 700;
/// No one reads a larger table, and boilerplate fills this one within seconds.
const MAX_PAIRS: usize = 5_000_000;
/// The first round for the top pairs is at this length. No higher one would cost less.
const HIGHEST_THRESHOLD: usize = 1024;
/// Starting a search costs as much as this many letters.
const START_LETTERS: usize = 50_000;

impl Search {
    /// The pairs in the order of the output.
    pub(super) fn each_pair(
        &self,
        text: &PackedText,
        strands: Strands,
    ) -> Result<(Vec<Pair>, Vec<Round>), Error> {
        let (Question { min_length, top, .. }, mut rounds) = (self.question, Vec::new());
        let fitting =
            self.options.pool.free().saturating_sub(text.heap_size()) / 2 / BYTES_PER_PAIR;
        let limit = fitting.min(MAX_PAIRS).min(self.max_matches.unwrap_or(usize::MAX));
        let mut pairs = match min_length {
            Some(len) => self.pairs_from(len as usize, text, strands, limit, &mut rounds)?,
            None => self.longest_of_pairs(text, strands, limit, &mut rounds)?,
        };
        pairs.sort_unstable_by(|a, b| {
            by_share(weight(b), weight(a)).then(a.strings.cmp(&b.strings))
        });
        pairs.truncate(top.unwrap_or(usize::MAX));
        Ok((pairs, rounds))
    }

    /// Those with a match of `len` letters.
    fn pairs_from(
        &self,
        len: usize,
        text: &PackedText,
        strands: Strands,
        limit: usize,
        rounds: &mut Vec<Round>,
    ) -> Result<Vec<Pair>, Error> {
        let (mut pairs, given_up) =
            self.in_context(text, strands, Pairing::Quorum(2), 0, |context, coordinates| {
                let found = pair_table::search(
                    context,
                    coordinates,
                    text,
                    (len, self.question.mismatches),
                    limit + 1,
                );
                rounds.extend(context.journal.entries());
                found.map_err(|stop| {
                    if stop == Stop::TooManyResults {
                        Error::TooManyPairs { limit }
                    } else {
                        Error::of(stop)
                    }
                })
            })?;
        let _rows = self.options.pool.charge(BYTES_PER_PAIR / 2 * pairs.len());
        let rest = self.clone().min_length(len as u64).one_by_one(text, &given_up)?;
        pairs.extend(rest.into_iter().filter(|pair| pair.longest.is_some()));
        Ok(pairs)
    }

    /// If only the top pairs are wanted, rounds at falling lengths may spare a look at all.
    fn longest_of_pairs(
        &self,
        text: &PackedText,
        strands: Strands,
        limit: usize,
        rounds: &mut Vec<Round>,
    ) -> Result<Vec<Pair>, Error> {
        let strings = text.layout().string_count();
        let count = strings * (strings - 1) / 2;
        if let Some(top) =
            self.question.top.filter(|&top| self.question.mismatches == 0 && top < count)
        {
            for len in (0..=HIGHEST_THRESHOLD.ilog2()).map(|halvings| HIGHEST_THRESHOLD >> halvings)
            {
                let pairs = self.pairs_from(len, text, strands, limit, rounds)?;
                if pairs.len() >= top {
                    return Ok(pairs
                        .into_iter()
                        .map(|pair| Pair { covered: None, ..pair })
                        .collect());
                }
            }
        }
        if count > limit {
            return Err(Error::TooManyPairs { limit });
        }
        self.one_by_one(
            text,
            &Vec::from_iter((0..strings).tuple_combinations().map(|(a, b)| [a, b])),
        )
    }

    /// A search for each of these `pairs` of strings, side by side.
    fn one_by_one(&self, text: &PackedText, pairs: &[[usize; 2]]) -> Result<Vec<Pair>, Error> {
        let (total, done) = (pairs.len() as u64, Arc::new(AtomicU64::new(0)));
        let workers = Workers::for_letters(text.len() + START_LETTERS * pairs.len());
        let pool = self.options.pool.part(1);
        let _held = pool.charge(text.heap_size() + BYTES_PER_PAIR * pairs.len());
        let observer = self.options.observer.clone().map(|observer| {
            let done = Arc::clone(&done);
            Observer::new(move |_| observer.notify(u64::MAX, done.load(Relaxed), total))
        });
        let search = |found: &mut Vec<Pair>, task: usize| {
            observer
                .iter()
                .try_for_each(|it| it.notify(0, 0, 0))
                .continue_value()
                .ok_or(Error::Cancelled)?;
            let options = Options {
                pool: pool.part(workers.count().min(pairs.len())),
                observer: observer.clone(),
                ..self.options.clone()
            };
            let question = Question { pairs: false, top: None, ..self.question };
            found.push(Self { question, max_matches: None, options }.alone(text, pairs[task])?);
            done.fetch_add(1, Relaxed);
            Ok(())
        };
        Ok(workers.try_fold(pairs.len(), Vec::new, search)?.into_iter().flatten().collect())
    }

    fn alone(
        &self,
        text: &PackedText,
        strings @ [first, second]: [usize; 2],
    ) -> Result<Pair, Error> {
        let (min_length, both) = (self.question.min_length, text.of_strings(&strings));
        let sizes = [0, 1].map(|string| both.layout().letters_in(string) as u64);
        let question = match min_length {
            Some(_) if self.question.mismatches > 0 => Question { top: Some(1), ..self.question },
            _ => Question { min_length: None, ..self.question },
        };
        let longest = Self { question, ..self.clone() }.run(&both)?.matches.pop();
        let mut longest = longest.filter(|found| Some(found.length) >= min_length);
        longest
            .iter_mut()
            .flat_map(|found| &mut found.occurrences)
            .for_each(|at| at.string = strings[at.string]);
        let covered = |both: PackedText| {
            let spans = self.clone().spans(true).run_compact(&both)?;
            Ok::<_, Error>(spans.matches(&both).map(|span| span.length).sum())
        };
        let covered = match min_length.and(longest.as_ref()) {
            Some(_) => Some([covered(both)?, covered(text.of_strings(&[second, first]))?]),
            None => None,
        };
        Ok(Pair { strings, sizes, covered, longest })
    }
}

/// What pairs are ranked by, as a fraction: the larger of their covered shares, or else their length.
fn weight(pair: &Pair) -> [u64; 2] {
    let shares = pair.covered.map(|covered| [0, 1].map(|side| [covered[side], pair.sizes[side]]));
    shares.map_or([pair.length(), 1], |[a, b]| std::cmp::max_by(a, b, |&a, &b| by_share(a, b)))
}

fn by_share(a: [u64; 2], b: [u64; 2]) -> Ordering {
    (u128::from(a[0]) * u128::from(b[1])).cmp(&(u128::from(b[0]) * u128::from(a[1])))
}
