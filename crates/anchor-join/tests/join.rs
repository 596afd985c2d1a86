//! The join against a map from keys to positions.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use anchor_join::{Anchors, Join, Side, Source};
use packed_text::workers::Workers;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use testkit::check;

/// Small keys, and their positions, for each side.
struct Lists([Vec<(u64, usize)>; 2]);

const CHUNK: usize = 50;
const POISON: u64 = u64::MAX;

impl Source for Lists {
    type Scratch = ();
    type Error = &'static str;

    fn chunks(&self, side: Side) -> usize {
        self.expected(side).div_ceil(CHUNK)
    }

    fn expected(&self, side: Side) -> usize {
        self.0[side as usize].len()
    }

    fn fill(
        &self,
        side: Side,
        chunk: usize,
        _: &mut (),
        out: &mut Anchors,
    ) -> Result<(), &'static str> {
        for &(key, position) in self.0[side as usize].iter().skip(chunk * CHUNK).take(CHUNK) {
            if key == POISON {
                return Err("poison");
            }
            out.push(key.wrapping_mul(0x9E37_79B9_7F4A_7C15), position);
        }
        Ok(())
    }
}

#[test]
fn groups_are_the_positions_of_each_shared_key() {
    let lists = (select(&[1u64, 5, 300, 5000][..]), select(&[10usize, 3000][..])).prop_flat_map(
        |(keys, len)| {
            let side = || vec((0..keys, 0..100_000usize), 0..len);
            [side(), side()]
        },
    );
    let most_passes = Cell::new(0);
    let memory = select(&[4000, usize::MAX][..]);
    check(
        300,
        (lists, memory, 2..5usize, any::<[bool; 3]>()),
        |(lists, memory, min_size, [within, pool, all_meet])| {
            let mut by_key: BTreeMap<u64, [BTreeSet<usize>; 2]> = BTreeMap::new();
            for (side, list) in lists.iter().enumerate().take(if within { 1 } else { 2 }) {
                for &(key, position) in list {
                    by_key.entry(key).or_default()[side].insert(position);
                }
            }
            let shared =
                by_key.values().filter(|sides| within || sides.iter().all(|side| !side.is_empty()));
            let mut expected: Vec<Vec<usize>> =
                shared.map(|[a, b]| a.union(b).copied().collect()).collect();
            expected.retain(|group| group.len() >= min_size);
            expected.sort();

            let workers = if pool { Workers::Pool } else { Workers::Inline };
            let join = Join::new(100_000).workers(workers).memory(memory).min_size(min_size);
            let join = join.meeting_share(if all_meet { 1.0 } else { 0.0 });
            let join = if within { join.within_build_side() } else { join };
            let joined = join.run(&Lists(lists), Vec::new, |found, groups| {
                found.extend(groups.iter().map(<[usize]>::to_vec));
                Ok(())
            });
            let joined = joined.unwrap();
            let mut found = joined.states.concat();
            found.sort();
            assert_eq!(found, expected);
            most_passes.set(most_passes.get().max(joined.passes));
        },
    );
    assert!(most_passes.get() > 8, "some pass must have been split");
}

#[test]
fn positions_may_pass_32_bits() {
    let lists = Lists([vec![(7, 5 << 32), (8, 1)], vec![(7, (1 << 40) - 1)]]);
    let joined = Join::new(1 << 40).run(&lists, Vec::new, |found: &mut Vec<usize>, groups| {
        found.extend(groups.iter().flatten());
        Ok(())
    });
    assert_eq!(joined.unwrap().states.concat(), [5 << 32, (1 << 40) - 1]);
}

#[test]
#[should_panic = "outside the universe"]
fn a_position_beyond_the_universe_is_not_stored() {
    _ = Join::new(100).run(&Lists([vec![(1, 0)], vec![(1, 100)]]), || (), |(), _| Ok(()));
}

#[test]
fn errors_end_the_join() {
    let run = |key| {
        Join::new(2).run(&Lists([vec![(1, 0)], vec![(key, 1)]]), || (), |(), _| Err("consumer"))
    };
    assert_eq!(run(POISON).unwrap_err(), "poison");
    assert_eq!(run(1).unwrap_err(), "consumer");
}
