//! Rounds in every scope, against the definition.

use std::collections::BTreeSet;

use lcs_engine::{Context, Options, Sampled, Sampling, Scope, Stop, Tuning};
use packed_text::PackedText;
use proptest::prelude::*;
use proptest::sample::select;

#[test]
fn every_match_in_play_has_its_copies_in_one_group() {
    let input = (
        testkit::related_strings(3, 70),
        1..20usize,
        0..3usize,
        any::<u8>(),
        select(&[0.01, 50.0][..]),
    );
    testkit::check(1500, input, |(strings, threshold, pairing, left_out, scan_cost)| {
        let text = PackedText::from_bytes(&strings);
        let (layout, letters) = (text.layout(), text.letters());
        let whole = [
            Scope::across(layout),
            Scope::within(layout),
            Scope::new(layout, lcs_engine::Pairing::Quorum(2)),
        ][pairing];
        let options = Options {
            tuning: Tuning { scan_cost, task_anchors: 5, ..Tuning::default() },
            ..Options::default()
        };
        let context = Context::new(&text, whole, &options).unwrap();
        let ranges = Vec::from_iter(
            whole
                .ranges
                .iter()
                .map(|range| range.start + usize::from(left_out) % range.len()..range.end),
        );
        let sampling = context.costs().plan(threshold, 1).method;
        let met = Sampled::new(&context, whole.only(&ranges), &sampling, threshold).join(
            |met: &mut BTreeSet<_>, batch| {
                met.extend(batch.iter().flat_map(|group| {
                    group.iter().flat_map(move |&a| group.iter().map(move |&b| (a, b)))
                }));
                Ok(())
            },
        );
        let met = BTreeSet::from_iter(met.unwrap().into_iter().flatten());

        let starts = || {
            ranges.iter().flat_map(|range| range.start..(range.end + 1).saturating_sub(threshold))
        };
        for (a, b) in starts().flat_map(|a| starts().filter(move |&b| a < b).map(move |b| (a, b))) {
            let [first, second] = [a, b].map(|at| layout.string_at(at));
            if [first == 0 && second > 0, true, first != second][pairing]
                && letters.common_prefix(a, b, threshold) == threshold
            {
                assert!(
                    (0..sampling.window()).any(|shift| met.contains(&(a + shift, b + shift))),
                    "{sampling}"
                );
            }
        }
    });
}

#[test]
fn a_huge_group_ends_a_join_that_must_be_small_or_quick() {
    let text = PackedText::from_bytes(&["a".repeat(50_000), "a".repeat(50_000)]);
    let join = |max_memory: Option<usize>, has_fallback| {
        let options = Options {
            pool: max_memory.map(lcs_runtime::Pool::new).unwrap_or_default(),
            ..Options::default()
        };
        let (context, sampling) =
            (Context::new(&text, Scope::across(text.layout()), &options)?, Sampling::everywhere(8));
        context
            .anchors(&sampling, 8)
            .with_fallback(has_fallback)
            .join(|(): &mut (), _| Ok(()))
            .map(drop)
    };
    // The anchors themselves take one megabyte.
    assert_eq!(
        [Some(4 << 20), Some(64 << 20), None].map(|limit| join(limit, false)),
        [Err(Stop::Crowded), Ok(()), Ok(())]
    );
    assert_eq!(join(None, true), Err(Stop::OverBudget));
}

#[test]
fn dense_anchors_beyond_the_memory_are_joined_in_shares() {
    let text =
        PackedText::from_bytes(&[1, 2].map(|seed| testkit::random_string(seed, b"ACGT", 3000)));
    let groups_and_anchors = |join_memory| {
        let options =
            Options { tuning: Tuning { join_memory, ..Tuning::default() }, ..Options::default() };
        let (context, sampling) = (
            Context::new(&text, Scope::across(text.layout()), &options).unwrap(),
            Sampling::everywhere(8),
        );
        let join = || {
            context.anchors(&sampling, 8).join(|groups: &mut Vec<_>, batch| {
                groups.extend(batch.iter().map(<[usize]>::to_vec));
                Ok(())
            })
        };
        let groups = BTreeSet::from_iter(context.round(8, &sampling, join).unwrap().concat());
        (groups, context.journal.entries()[0].anchors)
    };
    // Passes over ranges of keys would make every anchor several times.
    let whole = groups_and_anchors(None);
    assert!(whole.0.len() > 50);
    assert_eq!(groups_and_anchors(Some(14_000)), whole);
}
