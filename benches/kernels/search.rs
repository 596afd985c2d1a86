//! `lcs-core` on small inputs, beside the two methods that a caller could write instead.

use criterion::Criterion;
use libsais::SuffixArrayConstruction;

/// The textbook dynamic program, with two rows of narrow cells so that it vectorises.
fn dynamic_program(a: &[u8], b: &[u8]) -> u16 {
    let (mut above, mut row, mut longest) = (vec![0u16; b.len() + 1], vec![0u16; b.len() + 1], 0);
    for x in a {
        for ((cell, diagonal), y) in row[1..].iter_mut().zip(&above).zip(b) {
            *cell = if x == y { diagonal + 1 } else { 0 };
            longest = longest.max(*cell);
        }
        std::mem::swap(&mut above, &mut row);
    }
    longest
}

fn suffix_array(a: &[u8], b: &[u8]) -> Option<i32> {
    let text = [a, b"\0", b].concat();
    let sorted = SuffixArrayConstruction::for_text(&text)
        .in_owned_buffer32()
        .single_threaded()
        .run()
        .ok()?;
    let both = sorted.plcp_construction().single_threaded().run().ok()?;
    let across = both
        .suffix_array()
        .windows(2)
        .filter(|pair| (pair[0] < a.len() as i32) != (pair[1] < a.len() as i32));
    across.map(|pair| both.plcp()[pair[1] as usize]).max()
}

pub(crate) fn small_inputs(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("lcs-core");
    for (name, alphabet) in [("bases", &b"ACGT"[..]), ("letters", b"abcdefghijklmnopqrstuvwxyz")] {
        for len in [10, 30, 100, 300, 1000, 3000, 10_000] {
            let [a, b] = &[1, 2].map(|seed| testkit::random_string(seed, alphabet, len));
            let id = |method| format!("{len} {name}/{method}");
            group.bench_function(id("lcs"), |bencher| {
                bencher.iter(|| lcs_core::longest_common_substring(a, b))
            });
            group.bench_function(id("dynamic program"), |bencher| {
                bencher.iter(|| dynamic_program(a, b))
            });
            group.bench_function(id("suffix array"), |bencher| bencher.iter(|| suffix_array(a, b)));
        }
    }
}
