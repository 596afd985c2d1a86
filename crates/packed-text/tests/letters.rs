//! Packed letters against plain vectors, at every width and under every instruction set.

use packed_text::{Direction, Isa, Letters};
use proptest::prelude::*;
use proptest::sample::Index;
use testkit::{check, common_prefix, common_suffix, string};

/// Codes that use the top bits of `width`, repetitive enough for long comparisons.
fn codes(max_len: usize) -> impl Strategy<Value = (u32, Vec<u32>)> {
    (1..=32u32, string(max_len)).prop_map(|(width, string)| {
        let spread = |letter: u8| u32::from(letter).wrapping_mul(0x9E37_79B9) >> (32 - width);
        (width, string.into_iter().map(spread).collect())
    })
}

#[test]
fn comparisons_agree_with_plain_loops() {
    check(3000, (codes(3000), any::<[Index; 2]>(), 0..40usize), |((width, codes), at, shift)| {
        let [a, far] = at.map(|index| index.index(codes.len() + 1));
        for isa in Isa::available() {
            let letters = Letters::from_codes(width, codes.iter().copied()).with_isa(isa);
            for b in [far, a.saturating_sub(shift), a] {
                let forward = letters.common_prefix(a, b, codes.len() - a.max(b));
                assert_eq!(forward, common_prefix(&codes[a..], &codes[b..]));
                let backward = letters.common_suffix(a, b, a.min(b));
                assert_eq!(backward, common_suffix(&codes[..a], &codes[..b]));
                assert_eq!(letters.common_prefix(a, b, forward / 2), forward / 2);
                assert_eq!(letters.hash(a, forward), letters.hash(b, forward));
                if a.max(b) + forward < codes.len() {
                    assert_ne!(letters.hash(a, forward + 1), letters.hash(b, forward + 1));
                }
            }
        }
    });
}

#[test]
fn sort_keys_order_like_their_letters() {
    check(3000, (codes(200), any::<[Index; 2]>()), |((width, codes), at)| {
        let letters = Letters::from_codes(width, codes.iter().copied());
        let [a, b] = at.map(|index| index.index(codes.len() + 1));
        let count = letters.per_word().min(codes.len() - a.max(b));
        let key = |at| letters.sort_key(Direction::Forward, at, count);
        assert_eq!(key(a).cmp(&key(b)), codes[a..a + count].cmp(&codes[b..b + count]));

        let count = letters.per_word().min(a.min(b));
        let key = |at| letters.sort_key(Direction::Backward, at, count);
        let reversed = |at: usize| codes[at - count..at].iter().rev();
        assert_eq!(key(a).cmp(&key(b)), reversed(a).cmp(reversed(b)));
    });
}

#[test]
fn grams_are_the_low_bits_of_words() {
    check(1500, (codes(400), any::<Index>()), |((width, codes), start)| {
        let start = start.index(codes.len() + 1);
        for isa in Isa::available() {
            let letters = Letters::from_codes(width, codes.iter().copied()).with_isa(isa);
            let mut grams = vec![0; codes.len() - start];
            letters.unpack_grams(start, &mut grams);
            assert!(
                grams.into_iter().eq((start..codes.len()).map(|at| letters.word_at(at) as u16))
            );
        }
    });
}

#[test]
fn every_way_to_grow_gives_the_same_words() {
    check(3000, (codes(700), any::<[Index; 2]>()), |((width, codes), at)| {
        let whole = Letters::from_codes(width, codes.iter().copied());
        assert!((0..whole.len()).map(|at| whole.get(at)).eq(codes.iter().copied()));
        let [cut, from] = at.map(|index| index.index(codes.len() + 1));

        let mut spliced = whole.clone();
        spliced.truncate(cut);
        spliced.extend_from(&whole, from..from.max(cut));
        let expected = codes[..cut].iter().chain(&codes[from..from.max(cut)]).copied();
        assert_eq!(spliced, Letters::from_codes(width, expected));

        spliced.truncate(cut);
        spliced.extend_complement(&whole, from..codes.len());
        let expected =
            codes[..cut].iter().copied().chain(codes[from..].iter().rev().map(|code| !code));
        assert_eq!(spliced, Letters::from_codes(width, expected));

        let bytes: Vec<u8> = codes.iter().map(|&code| code as u8 | 0x80).collect();
        for isa in Isa::available() {
            let mut packed = Letters::new(width).with_isa(isa);
            packed.extend_from_codes(&bytes[..cut]);
            packed.extend_from_codes(&bytes[cut..]);
            assert_eq!(packed, Letters::from_codes(width, bytes.iter().copied()).with_isa(isa));
        }
    });
}

#[test]
fn every_way_to_hash_agrees_and_a_sieve_loses_no_hash() {
    let widths = proptest::sample::select(&[2u32, 5, 8, 17][..]);
    testkit::check(
        500,
        (testkit::string(300), widths, 1..70usize, 1..9usize),
        |(string, width, len, step)| {
            for isa in packed_text::Isa::available() {
                let letters = Letters::from_codes(width, string.iter().copied()).with_isa(isa);
                let starts = Vec::from_iter(0..(letters.len() + 1).saturating_sub(len));
                let mut hashes = vec![0; starts.len()];
                letters.hash_each(&starts, len, &mut hashes);
                assert!(starts.iter().all(|&start| hashes[start] == letters.hash(start, len)));

                let held = &hashes[hashes.len() / 2..];
                let sieve = packed_text::hash::Sieve::of(held.iter().copied());
                assert!(held.iter().all(|&hash| sieve.may_hold(hash)));
                let expected =
                    (0..starts.len()).step_by(step).filter(|&start| sieve.may_hold(hashes[start]));
                assert!(sieve.scan(&letters, 0..starts.len(), step, len).eq(expected));
            }
        },
    );
}

#[test]
fn a_masked_hash_depends_on_the_bits_under_its_mask_alone() {
    // Shifted, the mask also takes the narrow path, which loads less than a word.
    let masks = (any::<u64>(), 0..16u32).prop_map(|(bits, shift)| bits >> shift);
    check(300, (testkit::string(300), 1..=17u32, masks), |(string, width, mask)| {
        for isa in packed_text::Isa::available() {
            let codes = string.iter().map(|&code| u32::from(code) % (1 << width));
            let letters = Letters::from_codes(width, codes).with_isa(isa);
            // Next to each other, and then ever further apart and out of order.
            let len = letters.len();
            let starts = Vec::from_iter((0..len).chain((0..len).map(|at| at * at % len)));
            let mut hashes = vec![0; starts.len()];
            letters.hash_each_masked(&starts, mask, &mut hashes);
            let expected = |start| packed_text::hash::scramble(letters.word_at(start) & mask);
            assert!(starts.into_iter().map(expected).eq(hashes));
        }
    });
}

#[test]
fn a_grid_sieve_passes_its_fragments_and_few_others_on_every_isa() {
    use packed_text::hash::{GridSieve, scramble};
    check(
        300,
        (1..=32u32, 1..60usize, 0..9usize, 1..12usize, 0..200usize),
        |(width, len, first, stride, count)| {
            let codes =
                Vec::from_iter((1..=2500).map(|at| (scramble(scramble(at) >> 20) >> 32) as u32));
            let letters =
                Letters::from_codes(width, codes[..first + stride * count + 60].iter().copied());
            let (len, added) = (len.min(GridSieve::max_len(&letters)), 0..stride * count / 4);
            let mut sieve = GridSieve::new(&letters, len, added.len());
            sieve.add(&letters, [0..added.end / 3, added.end / 3..added.end]);
            let places = (0..count).map(|index| first + index * stride);
            let expected =
                Vec::from_iter(places.clone().filter(|&place| sieve.may_hold(&letters, place)));
            let is_held = |&place: &usize| {
                added.clone().any(|start| letters.common_prefix(start, place, len) == len)
            };
            let held = Vec::from_iter(places.filter(is_held));
            assert!(
                held.iter().all(|place| expected.contains(place))
                    && expected.len() <= held.len() + 5
            );
            for isa in Isa::available() {
                let mut passed = Vec::new();
                sieve.sift(&letters.clone().with_isa(isa), first, stride, count, &mut passed);
                assert_eq!(passed, expected);
            }
        },
    );
}
