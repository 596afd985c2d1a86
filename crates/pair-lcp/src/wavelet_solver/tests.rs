//! Each vector against plain loops, at lengths around the borders of words and vectors.

use std::collections::BTreeSet;

use lce_index::SortedStrings;
use lcs_runtime::Isa;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use testkit::check;

use super::descent::solve_with;
use super::kernels::{at_least, deal, greatest, padded};
use super::scale::Scale;
use super::vector::{Lane, Vector, Word};
use crate::{Families, Optimum, Solver};

/// Members are a value and a side.
fn check_kernels<V: Vector>(vector: V) {
    let lengths =
        select(&[1usize, 2, 3, 4, 5, 7, 8, 9, 31, 32, 33, 63, 64, 65, 127, 128, 129, 300][..]);
    // Few distinct values make ties, and a lopsided coin makes runs longer than a vector.
    let shapes = (lengths, select(&[3, u64::MAX][..]), select(&[0.01, 0.5, 0.99][..]));
    let lists =
        shapes.prop_flat_map(|(len, most, odds)| vec((0..=most, prop::bool::weighted(odds)), len));
    check(300, lists, |members| {
        let mut values = Vec::from_iter(members.iter().map(|member| V::Lane::of(member.0)));
        values[0] = V::Lane::default();
        let (len, side_of) = (values.len(), |index: usize| members[index].1);
        let as_words = |bit: &dyn Fn(usize) -> bool| {
            let mut words = vec![0u64; len.div_ceil(64)];
            (0..len).for_each(|index| words[index / 64] |= u64::from(bit(index)) << (index % 64));
            words
        };
        let (mut lcps, sides) = (values.clone(), as_words(&side_of));
        lcps.resize(padded(len), V::Lane::of(u64::MAX));

        let chosen = (0..len).filter(|&index| side_of(index)).map(|index| values[index].widen());
        assert_eq!(greatest(vector, &lcps, len, &sides), chosen.max().unwrap_or(0));

        let (floor, mut reached) = (values[len / 2], Vec::new());
        at_least(vector, &lcps, len, floor.widen(), &mut reached);
        assert_eq!(reached, as_words(&|index| values[index] >= floor));

        let mut moved = lcps.clone();
        deal(vector, &mut lcps, len, &sides, &mut moved);
        for (side, dealt) in [(false, lcps), (true, moved)] {
            let mut next = 0;
            let expected =
                Vec::from_iter((0..len).filter(|&index| side_of(index) == side).map(|index| {
                    *values[std::mem::replace(&mut next, index + 1)..=index].iter().min().unwrap()
                }));
            assert_eq!(dealt[..expected.len()], expected);
        }
    });
}

#[test]
fn kernels_agree_with_plain_loops() {
    check_kernels(Word::<u8>::default());
    check_kernels(Word::<u16>::default());
    check_kernels(Word::<u64>::default());
    check_kernels(Model);
    #[cfg(target_arch = "x86_64")]
    super::x86::Avx2::new(Isa::best()).into_iter().for_each(check_kernels);
    #[cfg(target_arch = "aarch64")]
    super::neon::Neon::new(Isa::best()).into_iter().for_each(check_kernels);
}

/// The value, and the distinct pairs of prefixes that reach it.
fn check_descent<V: Vector>(vector: V, isa: Isa) {
    let string = || vec(0..2u8, 0..12);
    check(100, (vec((0..4u32, string(), string()), 2..300), 2..5usize), |(members, quorum)| {
        let first =
            SortedStrings::of_bytes(&Vec::from_iter(members.iter().map(|member| &member.1)));
        let second =
            SortedStrings::of_bytes(&Vec::from_iter(members.iter().map(|member| &member.2)));
        let origins = members.iter().map(|member| member.0).collect();
        let families = Families::new(origins, first, second).with_quorum(quorum);
        let prefixes = |optimum: Optimum| {
            BTreeSet::from_iter(optimum.witnesses.iter().map(|witness| {
                let (_, first, second) = &members[witness.member];
                (&first[..witness.first], &second[..witness.second])
            }))
        };
        let mut best = Optimum::at_least(0);
        solve_with(vector, isa, &Scale::of(&families), &families, &mut best);
        let general = families.solve(Solver::General, 0);
        assert_eq!(prefixes(best), general.map(prefixes).unwrap_or_default());
    });
}

#[test]
fn the_descent_agrees_with_the_general_solver_at_every_width() {
    let portable = Isa::available().next().unwrap();
    check_descent(Word::<u8>::default(), portable);
    check_descent(Word::<u16>::default(), portable);
    check_descent(Word::<u64>::default(), portable);
    check_descent(Model, portable);
    #[cfg(target_arch = "x86_64")]
    for isa in Isa::available() {
        super::x86::Avx2::new(isa).into_iter().for_each(|vector| check_descent(vector, isa));
        #[cfg(target_arch = "aarch64")]
        super::neon::Neon::new(isa).into_iter().for_each(|vector| check_descent(vector, isa));
    }
}

/// 64 lanes in an array, so that the kernels are tested at the greatest width on any processor.
#[derive(Clone, Copy)]
struct Model;

impl Vector for Model {
    type Lane = u8;
    type Lanes = [u8; 64];
    const LANES: usize = 64;

    fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    fn splat(self, lane: u8) -> [u8; 64] {
        [lane; 64]
    }

    fn load(self, from: &[u8]) -> [u8; 64] {
        std::array::from_fn(|lane| from[lane])
    }

    fn compress(self, lanes: [u8; 64], chosen: u64, out: &mut [u8]) {
        let mut chosen = (0..64).filter(|lane| chosen >> lane & 1 == 1).map(|lane| lanes[lane]);
        out[..64].fill_with(|| chosen.next().unwrap_or(0));
    }

    fn shift_up(self, before: [u8; 64], lanes: [u8; 64], by: usize) -> [u8; 64] {
        self.load(&[before, lanes].as_flattened()[64 - by..])
    }

    fn min_where(self, chosen: u64, a: [u8; 64], b: [u8; 64]) -> [u8; 64] {
        std::array::from_fn(
            |lane| if chosen >> lane & 1 == 1 { a[lane].min(b[lane]) } else { a[lane] },
        )
    }

    fn max_where(self, chosen: u64, a: [u8; 64], b: [u8; 64]) -> [u8; 64] {
        std::array::from_fn(
            |lane| if chosen >> lane & 1 == 1 { a[lane].max(b[lane]) } else { a[lane] },
        )
    }

    fn at_least(self, a: [u8; 64], b: [u8; 64]) -> u64 {
        (0..64).map(|lane| u64::from(a[lane] >= b[lane]) << lane).sum()
    }
}
