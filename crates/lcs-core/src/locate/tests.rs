//! Both ways of locating, against a comparison at every position.

use std::cell::Cell;

use anchor_join::text::Memory;
use packed_text::PackedText;
use packed_text::progress::Meter;
use packed_text::workers::Workers;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{Hit, Locator};
use crate::problem::Problem;
use crate::tuning::Tuning;

#[test]
fn keys_and_the_rolling_hash_find_every_occurrence() {
    let uses = [Cell::new(0), Cell::new(0)];
    let input =
        (testkit::string(300), vec(any::<Index>(), 1..4), 1..70usize, select(&[0, 1000][..]));
    testkit::check(2000, input, |(string, places, len, locate_slack)| {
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

        let (text, meter) = (PackedText::from_bytes(&[&string]), Meter::default());
        let tuning = Tuning { locate_chunk: 16, locate_slack, ..Tuning::default() };
        let problem = Problem::new(&text, 1, &tuning, &meter, Memory::new(&text, 0, None).unwrap());
        let (locator, all) = (Locator::new(&problem, patterns, len), 0..text.len());
        assert_eq!(locator.first(all.clone(), Workers::Inline), expected.first().copied());
        assert_eq!(locator.all(&[all], usize::MAX), Some(expected));
        uses[usize::from(locator.rolling.get().is_some())].update(|count| count + 1);
    });
    assert!(uses.iter().all(|count| count.get() > 100), "{uses:?}");
}
