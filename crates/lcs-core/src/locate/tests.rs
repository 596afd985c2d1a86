//! Both ways of locating, against a comparison at every position.

use std::cell::Cell;
use std::sync::Mutex;

use lcs_engine::{Context, Options, Scope, Tuning};
use lcs_runtime::workers::Workers;
use packed_text::PackedText;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{Hit, Locator};

#[test]
fn keys_and_the_rolling_hash_find_every_occurrence() {
    let (uses, left_out) = ([Cell::new(0), Cell::new(0)], Cell::new(0));
    let input =
        (testkit::string(300), vec(any::<Index>(), 1..4), 1..70usize, select(&[0, 1000][..]));
    testkit::check(2000, input, |(string, places, len, free_anchors)| {
        let windows = Vec::from_iter(string.windows(len));
        let patterns =
            Vec::from_iter(places.iter().take(windows.len()).map(|at| at.index(windows.len())));
        if patterns.is_empty() {
            return;
        }
        let hits = (0..windows.len())
            .flat_map(|start| (0..patterns.len()).map(move |pattern| Hit { start, pattern }));
        let expected =
            Vec::from_iter(hits.filter(|hit| windows[hit.start] == windows[patterns[hit.pattern]]));

        let text = PackedText::from_bytes(&[&string]);
        let tuning = Tuning { task_anchors: 1, free_anchors, ..Tuning::default() };
        let context = Context::new(
            &text,
            Scope::within(text.layout()),
            &Options { tuning, ..Options::default() },
        )
        .unwrap();
        let (locator, all) = (Locator::new(&context, patterns, len), 0..text.len());
        assert_eq!(locator.first(all.clone(), Workers::Inline), expected.first().copied());
        assert_eq!(locator.all(std::slice::from_ref(&all), usize::MAX).as_ref(), Some(&expected));
        uses[usize::from(locator.rolling.get().is_some())].update(|count| count + 1);

        // The first pattern is done early, and the others never.
        let (is_done, seen) = (|pattern, at| pattern == 0 && at > 5, Mutex::new(Vec::new()));
        locator.for_each_until(all, is_done, |hit| seen.lock().unwrap().push(hit));
        let mut seen = seen.into_inner().unwrap();
        seen.sort_unstable();
        left_out.update(|count| count + usize::from(seen.len() < expected.len()));
        let is_due = |hit: &Hit| !is_done(hit.pattern, hit.start) || seen.contains(hit);
        assert_eq!(seen, Vec::from_iter(expected.into_iter().filter(is_due)));
    });
    assert!(left_out.get() > 20, "{left_out:?}");
    assert!(uses.iter().all(|count| count.get() > 100), "{uses:?}");
}

#[test]
fn keys_take_over_again_after_a_periodic_stretch() {
    // In the zeros, every key of the pattern proposes a start in vain.
    let string = [vec![0; 3000], vec![1], testkit::random_string(1, &[2, 3, 4, 5], 9000)].concat();
    let text = PackedText::from_bytes(&[&string]);
    let options = Options {
        tuning: Tuning { task_anchors: 1, free_anchors: 0, ..Tuning::default() },
        ..Options::default()
    };
    let context = Context::new(&text, Scope::within(text.layout()), &options).unwrap();
    let (locator, all) = (Locator::new(&context, vec![2951], 50), 0..text.len());
    assert_eq!(locator.all(&[all], usize::MAX), Some(vec![Hit { start: 2951, pattern: 0 }]));
    assert!(locator.rolling.get().is_some());
    assert_eq!(locator.hard_chunks.into_inner(), 0);
}
