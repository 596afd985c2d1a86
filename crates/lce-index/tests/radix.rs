//! The radix sort against the standard library's.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use testkit::check;

#[test]
fn radix_sort_is_a_stable_sort() {
    // Keys that vary in few bits, near or far apart, make ties and buckets that are dealt again.
    let masks = select(&[0, 3, 0xFFFF, 1 << 63 | 0xFF, 0x0101_0101_0101_0101, u64::MAX][..]);
    let lists =
        select(&[0usize, 1, 24, 25, 300, 5000][..]).prop_flat_map(|len| vec(any::<u64>(), len));
    check(200, (lists, masks), |(mut items, mask)| {
        let mut expected = items.clone();
        expected.sort_by_key(|item| item & mask);
        lce_index::radix_sort(&mut items, &mut Vec::new(), |item| item & mask);
        assert_eq!(items, expected);
    });
}
