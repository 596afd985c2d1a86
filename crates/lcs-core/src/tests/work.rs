//! Bounds on memory and on counted work, at the default thresholds.

use testkit::random_string;

use crate::{Answer, Error, PackedText, Search, Strategy};

#[test]
fn a_memory_limit_costs_passes_or_is_refused() {
    let text = PackedText::from_bytes(&[1, 2].map(|seed| random_string(seed, b"ACGT", 1_000_000)));
    for search in [Search::new(), Search::new().mismatches(1), Search::new().top(9)] {
        let free = search.run(&text).unwrap();
        let Err(Error::OutOfMemory { needed }) = search.clone().max_memory(1000).run(&text) else {
            panic!("not refused")
        };
        let limited = search.max_memory(needed).run(&text).unwrap();
        assert_eq!(limited.matches, free.matches);
        let anchors =
            |answer: &Answer| answer.rounds.iter().map(|round| round.anchors).sum::<usize>();
        assert!(anchors(&limited) > 2 * anchors(&free), "each pass samples again");
    }
    let refused = Search::new().strategy(Strategy::SuffixArray).max_memory(10_000_000).run(&text);
    assert!(matches!(refused, Err(Error::OutOfMemory { needed: 18_000_000..19_000_000 })));
}

/// Runs of `run` letters A, each after a few others.
fn padded(seed: u64, runs: u64, run: usize) -> Vec<u8> {
    let section =
        |index: u64| [random_string(1000 * index + seed, b"CGT", 9), vec![b'A'; run]].concat();
    (0..runs).flat_map(section).collect()
}

#[test]
fn runs_count_against_the_memory_limit() {
    let text = PackedText::from_bytes(&[1, 2].map(|seed| padded(seed, 1000, 1600)));
    let within = |spare: usize| Search::new().max_memory(text.heap_size() + spare).run(&text);
    let Err(Error::OutOfMemory { needed }) = within(400 << 10) else { panic!("not refused") };
    assert_eq!(needed - text.heap_size(), 2000 * 500);
    assert_eq!(within(8 << 20).unwrap().matches, Search::new().run(&text).unwrap().matches);
}

#[test]
fn a_short_string_leaves_few_anchors_of_a_long_one() {
    let (long, mut short) = (random_string(1, b"ACGT", 2_000_000), random_string(2, b"ACGT", 100));
    short[40..70].copy_from_slice(&long[1_234_567..][..30]);
    for strings in [[&long, &short], [&short, &long]] {
        let answer = Search::new().run_bytes(&strings).unwrap();
        let expected = Search::new().strategy(Strategy::SuffixArray).run_bytes(&strings).unwrap();
        assert_eq!(answer.matches, expected.matches);
        assert!(
            answer.rounds.iter().map(|round| round.anchors).sum::<usize>() < 10_000,
            "{answer:?}"
        );
    }
}

#[test]
fn a_round_that_padding_floods_gives_up_before_it_solves_a_group() {
    // The padding is the answer, and too short for a synchronising set.
    let lines = |seed: u64, letters: &[u8]| {
        let line = |index| [vec![b' '; 24], random_string(seed + index, letters, 16)].concat();
        Vec::from_iter((0..5000).flat_map(line))
    };
    let mut search = Search::new();
    search.options.tuning.stretch_share = 0.0;
    let answer = search.run_bytes(&[lines(0, b"abcdefgh"), lines(9000, b"ijklmnop")]).unwrap();
    assert_eq!(answer.matches[0].length, 24);
    let is_flooded = |round: &&crate::Round| !round.finished && round.anchors > 0;
    let flooded = Vec::from_iter(answer.rounds.iter().filter(is_flooded));
    assert!(
        !flooded.is_empty()
            && flooded.iter().all(|round| round.to_string().contains("solvers: none")),
        "{answer:?}"
    );
}

#[test]
fn boilerplate_waits_for_a_longer_match_and_then_needs_no_solver() {
    const LETTERS: &[u8] = b"abcdefghijklmnop";
    let string = |seed: u64| {
        let section = |index: u64| {
            [random_string(index % 20, LETTERS, 300), random_string(seed + index, LETTERS, 2000)]
        };
        let longest = [random_string(99, LETTERS, 600)];
        Vec::from_iter((0..200).flat_map(section).chain(longest).flatten())
    };
    let text = PackedText::from_bytes(&[string(1000), string(2000)]);
    let uses_solver = |mut search: Search, task_anchors: usize| {
        search.options.tuning.task_anchors = task_anchors;
        let answer = search.run(&text).unwrap();
        assert!((600..610).contains(&answer.matches[0].length));
        answer.rounds.iter().any(|round| round.to_string().contains(" solver "))
    };
    // Each boilerplate makes groups of twenty.
    assert!(!uses_solver(Search::new(), 8));
    assert!(uses_solver(Search::new(), 32), "small groups do not wait");
    assert!(!uses_solver(Search::new().max_memory(1 << 30), 8), "a generous limit changes nothing");
}

#[test]
fn unlike_strings_shrink_to_the_grams_that_they_share() {
    // Each has a few letters of its own, so that chance seems to give long matches.
    let mut strings =
        [(1, b"abcd0"), (2, b"wxyz0")].map(|(seed, letters)| random_string(seed, letters, 300_000));
    strings[0][1000..1011].copy_from_slice(b"aplantedbit");
    strings[1][7000..7011].copy_from_slice(b"wplantedbiz");
    let codes = strings.concat();
    let layout = packed_text::Layout::new(vec![0..300_000, 300_000..600_000], &[1, 2], Vec::new());
    let text = PackedText::new(
        packed_text::Alphabet::identity(8),
        packed_text::Letters::from_codes(8, codes),
        layout,
    );
    let exact = Search::new().run(&text).unwrap();
    assert_eq!(
        exact.matches,
        Search::new().strategy(Strategy::SuffixArray).run(&text).unwrap().matches
    );
    assert!(exact.rounds.iter().map(|round| round.anchors).sum::<usize>() < 50_000, "{exact:?}");
    let near = Search::new().mismatches(1).run(&text).unwrap();
    assert!(near.rounds.iter().any(|round| round.to_string().contains("shared grams")), "{near:?}");
}

#[test]
fn a_flooded_round_that_has_raised_the_floor_is_followed_by_a_cheap_one() {
    let string = |seed: u64| {
        let section = |index| {
            [random_string(index, b"CGT", 5000), random_string(seed + index, b"CGT", 50_000)]
        };
        [padded(seed, 1, 4000), Vec::from_iter((0..12).flat_map(section).flatten())].concat()
    };
    let (search, strings) = (Search::new().top(10), [string(100), string(200)]);
    let answer = search.run_bytes(&strings).unwrap();
    let [.., flooded, last] = &answer.rounds[..] else { panic!("{:?}", answer.rounds) };
    assert!(!flooded.finished && last.method.starts_with("cover"), "{:?}", answer.rounds);
    assert_eq!(
        answer.matches,
        search.strategy(Strategy::SuffixArray).run_bytes(&strings).unwrap().matches
    );
}
