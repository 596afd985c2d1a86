//! Seeded property-test inputs and plain oracles, shared by the workspace's tests.
//!
//! String algorithms break on repetition and on word borders, so that is what these generate.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Runs `test` on `cases` values of `strategy`, the same ones every time.
///
/// Setting `TEST_SEED` to a number tries other values.
///
/// # Panics
/// With the smallest failing value, if there is one.
#[track_caller]
pub fn check<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let seed = std::env::var("TEST_SEED").ok().and_then(|seed| seed.parse().ok()).unwrap_or(1);
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_iters: 2000,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        test(value);
        Ok(())
    });
    if let Err(failure) = outcome {
        // The value is printed one number to a line, which no one can read.
        panic!("{}", failure.to_string().split_whitespace().collect::<Vec<_>>().join(" "));
    }
}

/// `count` strings of at most `max_len` letters over one alphabet that starts at 0.
///
/// They are spliced from the same few motifs, so they share periodic, nearly periodic and
/// irregular stretches.
pub fn related_strings(
    count: impl Into<proptest::collection::SizeRange>,
    max_len: usize,
) -> impl Strategy<Value = Vec<Vec<u8>>> {
    let count = count.into();
    select(&[1u8, 2, 2, 2, 3, 4, 4, 4, 7, 20, 255][..]).prop_flat_map(move |alphabet| {
        let motif = prop_oneof![vec(0..alphabet, 1..4), vec(0..alphabet, 1..12), {
            vec(0..alphabet, 1..max_len + 2)
        }];
        let splices = vec((any::<Index>(), any::<Index>(), length(max_len)), 1..5);
        let changes = vec((any::<Index>(), 0..alphabet), 0..5);
        let recipes = vec((splices, changes, length(max_len)), count.clone());
        (vec(motif, 1..4), recipes).prop_map(|(motifs, recipes)| {
            let strings = recipes.into_iter().map(|(splices, changes, len)| {
                let mut string = Vec::new();
                for (motif, phase, piece) in splices {
                    let motif = motif.get(&motifs);
                    let repeated = motif.iter().cycle().skip(phase.index(motif.len()));
                    string.extend(repeated.take(piece / 2 + 1));
                }
                string.truncate(len);
                for (place, letter) in changes.into_iter().take(string.len()) {
                    *place.get_mut(&mut string) = letter;
                }
                string
            });
            strings.collect()
        })
    })
}

/// One string of the kind that [`related_strings`] makes.
pub fn string(max_len: usize) -> impl Strategy<Value = Vec<u8>> {
    related_strings(1, max_len).prop_map(|mut strings| strings.remove(0))
}

/// A string as a list of records, in which `None` is a letter that matches nothing.
pub type Records = Vec<Vec<Option<u8>>>;

/// Related strings, some of them cut into records and given holes.
pub fn marked_strings(
    count: impl Into<proptest::collection::SizeRange>,
    max_len: usize,
) -> impl Strategy<Value = Vec<Records>> {
    let marks = prop_oneof![Just(Vec::new()), vec(any::<(Index, Index, bool)>(), 0..8)];
    (related_strings(count, max_len), marks).prop_map(|(strings, marks)| {
        let mut strings: Vec<Records> =
            strings.iter().map(|s| vec![s.iter().copied().map(Some).collect()]).collect();
        for (string, place, is_hole) in marks {
            let records = string.get_mut(&mut strings);
            let mut last = records.pop().expect("every string has a record");
            let at = place.index(last.len() + 1);
            if is_hole {
                last.insert(at, None);
            } else {
                records.push(last.drain(..at).collect());
            }
            records.push(last);
        }
        strings
    })
}

/// A length of at most `max`: often tiny, often next to a multiple of 32.
pub fn length(max: usize) -> impl Strategy<Value = usize> {
    let near_border = (0..=max / 32, 0..3usize).prop_map(|(words, off)| words * 32 + 31 + off);
    prop_oneof![1 => 0..6usize, 2 => near_border, 3 => 0..=max, 3 => Just(max)]
        .prop_map(move |len| len.min(max))
}

/// `len` letters drawn uniformly from `alphabet`.
pub fn random_string(seed: u64, alphabet: &[u8], len: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

/// The length of the longest common prefix, letter by letter.
pub fn common_prefix<T: PartialEq>(a: &[T], b: &[T]) -> usize {
    a.iter().zip(b).take_while(|(x, y)| x == y).count()
}

/// The length of the longest common suffix, letter by letter.
pub fn common_suffix<T: PartialEq>(a: &[T], b: &[T]) -> usize {
    a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count()
}

/// The smallest period of a non-empty string.
pub fn period<T: PartialEq>(string: &[T]) -> usize {
    (1..string.len()).find(|&p| string[p..] == string[..string.len() - p]).unwrap_or(string.len())
}
