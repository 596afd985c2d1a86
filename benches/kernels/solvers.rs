//! `wavelet` and `pair-lcp`. The solvers run side by side, which shows where each one wins.

use criterion::{Criterion, Throughput};
use lce_index::SortedStrings;
use packed_text::Letters;
use pair_lcp::{Families, Solver};
use wavelet::{Skeleton, WaveletTree};

pub(crate) fn wavelet(criterion: &mut Criterion) {
    const LEN: usize = 1 << 20;
    let mut group = criterion.benchmark_group("wavelet");
    let mut rng = fastrand::Rng::with_seed(1);
    let sequence = Letters::from_codes(8, (0..LEN).map(|_| rng.u8(..)));
    let build = || WaveletTree::new(Skeleton::balanced(256), &sequence);
    group.throughput(Throughput::Elements(LEN as u64));
    group.bench_function("build", |bencher| bencher.iter(build));

    let tree = build();
    group.throughput(Throughput::Elements(1));
    group.bench_function("access", |bencher| bencher.iter(|| tree.access(rng.usize(..LEN))));
    group.bench_function("rank", |bencher| {
        bencher.iter(|| tree.rank(rng.u32(..256), rng.usize(..LEN)))
    });
    group.bench_function("select", |bencher| {
        bencher.iter(|| tree.select(rng.u32(..256), rng.usize(..LEN / 512)))
    });
}

pub(crate) fn pair_lcp(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("pair-lcp");
    for (count, size) in [(2, 100), (2, 4000), (2, 100_000), (5, 100_000), (50, 100_000)] {
        let strings = |seed, len| {
            let letters = testkit::random_string(seed, b"ab", size * len);
            SortedStrings::of_bytes(&letters.chunks(len).collect::<Vec<_>>())
        };
        let origins = Vec::from_iter((0..count).cycle().take(size));
        let prefixes =
            SortedStrings::of_prefixes(&Vec::from_iter((0..size).map(|member| member * 7 % 30)));
        let firsts = [
            ("alpha 4", strings(1, 4)),
            ("alpha 12", strings(1, 12)),
            ("alpha 40", strings(1, 40)),
            ("prefixes", prefixes),
        ];
        group.throughput(Throughput::Elements(size as u64));
        for (name, first) in firsts {
            let families = Families::new(origins.clone(), first, strings(2, 40));
            let prefix = families.is_prefix_family().then_some(Solver::Prefix);
            for solver in [Solver::General, Solver::Wavelet].into_iter().chain(prefix) {
                let id = format!("{count} families of {size}, {name}/{solver:?}");
                group.bench_function(id, |bencher| bencher.iter(|| families.solve(solver, 0)));
            }
        }
    }
}
