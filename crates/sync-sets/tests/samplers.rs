//! Each sampler against its definition.

use std::collections::HashMap;

use packed_text::workers::Workers;
use packed_text::{Isa, Layout, Letters, PackedText};
use proptest::collection::vec;
use proptest::sample::select;
use sync_sets::{Cover, Minimizers, Runs, Scratch, Synchronizer};
use testkit::{check, period, random_string, string};

/// The string at its natural width, or at a wider one.
fn pack(string: &[u8], min_width: u32) -> Letters {
    let width = string.iter().map(|letter| 8 - letter.leading_zeros()).fold(min_width, u32::max);
    Letters::from_codes(width, string.iter().copied())
}

const WIDTHS: &[u32] = &[1, 1, 2, 3, 8, 11, 16, 20];

#[test]
fn covers_align_any_starts() {
    check(2000, (vec(0..5000usize, 1..6), 0..3000usize), |(starts, max_period)| {
        let mut covers = vec![Cover::even(starts.len(), max_period)];
        if let [first, second] = starts[..] {
            covers.push(Cover::for_pair([first, second], max_period));
        }
        for cover in covers {
            let shift = cover.shift(&starts);
            assert!(shift < cover.period() && cover.period() <= max_period.max(1));
            for (string, &start) in starts.iter().enumerate() {
                let sampled =
                    Vec::from_iter(cover.positions(string, start..start + cover.period()));
                let mut appended = Vec::new();
                cover.extend(string, start..start + cover.period(), &mut appended);
                assert_eq!(appended, sampled);
                assert!(sampled.contains(&(start + shift)));
                assert_eq!(sampled.len() * cover.stride(string), cover.period());
            }
        }
    });
}

#[test]
fn covers_are_as_sparse_as_their_period_allows() {
    assert_eq!(Cover::even(3, 1000).stride(2), 10);
    assert_eq!(Cover::even(3, 999).stride(2), 9);
    assert_eq!(Cover::even(100, 999).period(), 1);
    assert_eq!(Cover::for_pair([100, 1 << 30], 50), Cover::with_strides(&[1, 50]));
}

#[test]
fn equal_windows_choose_equal_offsets() {
    let input = (string(400), select(WIDTHS), 1..20usize, 1..70usize, proptest::bool::ANY);
    check(600, input, |(string, width, gram, window, is_folded)| {
        let minimizers = if is_folded {
            Minimizers::folded(gram, window)
        } else {
            Minimizers::new(gram, window)
        };
        let sample = |letters: &Letters, starts| {
            let mut out = Vec::new();
            minimizers.sample(letters, starts, &mut Scratch::default(), &mut out);
            out
        };
        let letters = pack(&string, width);
        let mut offsets = HashMap::new();
        let mut expected = Vec::new();
        for (start, content) in string.windows(minimizers.span()).enumerate() {
            let [choice] = sample(&letters, start..start + 1)[..] else { panic!("one choice") };
            assert!((start..start + window).contains(&choice));
            assert_eq!(*offsets.entry(content).or_insert(choice - start), choice - start);
            expected.push(choice);
        }
        expected.dedup();
        for isa in Isa::available() {
            assert_eq!(sample(&letters.clone().with_isa(isa), 0..string.len()), expected);
        }
    });
}

#[test]
fn equal_windows_share_a_coarse_choice_wherever_they_stand() {
    let input =
        (string(400), select(&[1, 2, 3, 5, 7, 8, 11][..]), 1..40usize, 15..70usize, 0..14_000usize);
    check(400, input, |(string, width, gram, window, gap)| {
        let minimizers = Minimizers::coarse(gram, gap % 45, window).unwrap();
        // A copy at each offset in a block, and some of them across the border of a step.
        let filler = random_string(gap as u64, &[0, 1], gap);
        let copy = [&string[..], &vec![1; (9 - string.len() % 8) % 8]].concat();
        let letters = pack(&[filler, copy.repeat(8)].concat(), width);
        let sample = |isa, starts: std::ops::Range<usize>| {
            let mut out = Vec::new();
            minimizers.sample(
                &letters.clone().with_isa(isa),
                starts.clone(),
                &mut Scratch::default(),
                &mut out,
            );
            assert!(out.is_sorted_by(|a, b| a < b));
            assert!(
                out.iter()
                    .all(|&at| at >= starts.start && at + 1 < starts.end + minimizers.window())
            );
            out
        };
        let all = sample(Isa::best(), 0..letters.len());
        Isa::available().for_each(|isa| assert_eq!(sample(isa, 0..letters.len()), all));
        for start in (gap..).take(string.windows(minimizers.span()).len()) {
            let is_everywhere = |at: &usize| {
                (0..8).all(|index| all.binary_search(&(at + index * copy.len())).is_ok())
            };
            assert!(sample(Isa::best(), start..start + 1).iter().any(is_everywhere), "at {start}");
        }
    });
}

#[test]
fn coarse_minimizers_are_as_sparse_as_they_say() {
    for (width, gram) in [(2, 16), (2, 7), (8, 12)] {
        let letters = pack(&random_string(1, &[0, 1, 2, 3], 400_000), width);
        for window in [15, 55, Minimizers::MAX_WINDOW - 32] {
            let (minimizers, mut out) = (Minimizers::coarse(gram, 30, window).unwrap(), Vec::new());
            minimizers.sample(&letters, 0..letters.len(), &mut Scratch::default(), &mut out);
            let share = out.len() as f64 * minimizers.spacing() / letters.len() as f64;
            assert!((0.8..1.2).contains(&share), "{share} for {minimizers:?}");
        }
    }
}

#[test]
fn each_position_is_in_the_one_share_of_its_gram() {
    check(
        200,
        (string(9000), select(WIDTHS), 1..12usize, 1..9u16),
        |(string, width, gram, count)| {
            let (letters, grams) = (pack(&string, width), Vec::from_iter(string.windows(gram)));
            let (mut all, mut owners) = (Vec::new(), HashMap::new());
            for share in sync_sets::Share::all(count, !u16::MAX.unbounded_shl(gram as u32 * width))
            {
                let before = all.len();
                share.sample(&letters, 0..grams.len(), &mut Scratch::default(), &mut all);
                let (period, start, mut some) = (3 + gram, grams.len() / 3, Vec::new());
                share.among(&[0, 2], period).sample(
                    &letters,
                    start..grams.len(),
                    &mut Scratch::default(),
                    &mut some,
                );
                let is_among = |&&at: &&usize| at >= start && [0, 2].contains(&(at % period));
                assert!(some.iter().eq(all[before..].iter().filter(is_among)));
                assert!(
                    all[before..]
                        .iter()
                        .all(|&at| *owners.entry(grams[at]).or_insert(share) == share)
                );
            }
            all.sort_unstable();
            assert!(all.into_iter().eq(0..grams.len()));
        },
    );
}

#[test]
fn minimizers_are_sparse_across_blocks() {
    let letters = pack(&random_string(1, &[0, 1, 2, 3], 200_000), 2);
    for window in [1, 12, 128, Minimizers::MAX_WINDOW] {
        let mut out = Vec::new();
        Minimizers::new(8, window).sample(&letters, 0..200_000, &mut Scratch::default(), &mut out);
        assert!(out.windows(2).all(|pair| pair[0] < pair[1] && pair[1] - pair[0] <= window));
        assert!(out.len() * (window + 1) < 200_000 * 26 / 10);
    }
}

fn assert_synchronising(string: &[u8], tau: usize, set: &[usize]) {
    assert!(set.is_sorted_by(|a, b| a < b) && set.iter().all(|&at| at + 2 * tau <= string.len()));
    let mut verdicts = HashMap::new();
    for (at, context) in string.windows(2 * tau).enumerate() {
        let member = set.binary_search(&at).is_ok();
        assert_eq!(*verdicts.entry(context).or_insert(member), member, "consistency at {at}");
    }
    for (at, context) in string.windows(3 * tau - 1).enumerate() {
        let missed = set.partition_point(|&p| p < at) == set.partition_point(|&p| p < at + tau);
        assert_eq!(missed, 3 * period(context) <= tau, "density at {at}");
    }
}

#[test]
fn sets_are_consistent_and_dense_under_any_hash() {
    for (cases, max_len) in [(1500, 300), (25, 9000)] {
        let input = (string(max_len), select(WIDTHS), 1..25usize, select(&[0u32, 1, 3, 30][..]));
        check(cases, input, |(string, width, tau, hash_bits)| {
            let synchronizer = Synchronizer::new(tau).with_hash_bits(hash_bits);
            let set = synchronizer.positions(&pack(&string, width), Workers::Pool);
            assert_synchronising(&string, tau, &set);
            for isa in Isa::available() {
                let letters = pack(&string, width).with_isa(isa);
                assert_eq!(synchronizer.positions(&letters, Workers::Inline), set);
            }
        });
    }
}

#[test]
fn ties_and_periodic_windows_follow_the_definition() {
    let set =
        |string: &[u8], tau| Synchronizer::new(tau).positions(&pack(string, 1), Workers::Inline);
    assert_eq!(set(b"aaaaa", 2), [0, 1]);
    assert_eq!(set(b"aaaaaaaa", 3), []);
    assert_eq!(set(b"abc", usize::MAX), []);
}

#[test]
fn sets_stay_sparse_beside_periodic_stretches() {
    for tau in [12, 48, 192, 768] {
        let gap = |seed| random_string(seed, &[1, 2, 3], 3);
        let string: Vec<u8> =
            (0..200).flat_map(|seed| [vec![0; 2 * tau], gap(seed)].concat()).collect();
        let set = Synchronizer::new(tau).positions(&pack(&string, 2), Workers::Pool);
        assert!(set.len() * tau < string.len() * 5 / 2, "{} for tau {tau}", set.len());
    }
}

/// Span, period and Lyndon root of each tau-run of `string[offset..]`.
fn plain_runs(string: &[u8], offset: usize, tau: usize) -> Vec<(usize, usize, usize, usize)> {
    let mut runs = Vec::new();
    for (start, window) in string.windows(3 * tau - 1).enumerate().skip(offset) {
        let p = period(window);
        if 3 * p <= tau && (start == offset || string[start - 1] != string[start - 1 + p]) {
            let end = start + p + testkit::common_prefix(&string[start..], &string[start + p..]);
            let root = (start..start + p).min_by_key(|&at| &string[at..at + p]).unwrap();
            runs.push((start, end, p, root));
        }
    }
    runs
}

#[test]
fn runs_agree_with_a_plain_search() {
    for (cases, max_len) in [(2000, 300), (40, 15_000)] {
        check(cases, (string(max_len), select(WIDTHS), 1..36usize), |(string, width, tau)| {
            let list = |runs: &Runs| {
                Vec::from_iter(
                    runs.all().iter().map(|r| (r.span.start, r.span.end, r.period, r.first_root)),
                )
            };
            let runs = Runs::find(&pack(&string, width), tau, Workers::Pool);
            assert_eq!(list(&runs), plain_runs(&string, 0, tau));
            let root = |run: &sync_sets::Run| &string[run.first_root..][..run.period];
            for (a, b) in runs.all().iter().flat_map(|a| runs.all().iter().map(move |b| (a, b))) {
                assert_eq!(a.root_id == b.root_id, root(a) == root(b));
            }
            for group in runs.by_root_and_tail() {
                let ending =
                    |run: &sync_sets::Run| &string[run.span.end - (3 * tau - 1)..run.span.end];
                assert!(group.iter().all(|run| ending(run) == ending(group[0])));
            }

            let cut = string.len() / 3;
            let clipped = runs.within_segments(&Layout::of_lengths([cut, string.len() - cut]));
            let expected = [plain_runs(&string[..cut], 0, tau), plain_runs(&string, cut, tau)];
            assert_eq!(list(&clipped), expected.concat());
        });
    }
}

#[test]
fn runs_at_the_ends_of_the_text_are_found() {
    let spans = |strings: &[&str], tau| {
        let text = PackedText::from_bytes(strings);
        let runs = Runs::find(text.letters(), tau, Workers::Inline).within_segments(text.layout());
        Vec::from_iter(runs.all().iter().map(|run| (run.span.clone(), run.first_root)))
    };
    assert_eq!(spans(&["aaaaaaaaa", "aaaaaaaaa"], 3), [(0..9, 0), (9..18, 9)]);
    assert_eq!(spans(&["abaabcaaaaaaaaaabaabca"], 3), [(6..16, 6)]);
    assert_eq!(spans(&["aabababcbabababababababababdbac"], 6), [(8..27, 9)]);
    assert_eq!(spans(&["a"; 9], 6), []);
}

#[test]
fn a_cover_of_one_text_has_the_positions_of_both_strings() {
    for strides in [[1, 1], [1, 4], [4, 1], [3, 5]] {
        let (cover, mut both) = (Cover::with_strides(&strides), Vec::new());
        cover.extend_both(7..53, &mut both);
        let either = (0..2).flat_map(|string| cover.positions(string, 7..53));
        assert_eq!(both, Vec::from_iter(std::collections::BTreeSet::from_iter(either)));
    }
}
