//! `lce-index`: building, querying and sorting, on text in which every extension is long.

use criterion::{Criterion, Throughput};
use lce_index::{Extender, Fragment, LceIndex};
use packed_text::workers::Workers;
use packed_text::{Direction, PackedText};

const UNIT: usize = 1 << 12;
const COPIES: usize = 1 << 10;

pub(crate) fn lce_index(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("lce-index");
    let text = PackedText::from_bytes(&[testkit::random_string(1, b"ACGT", UNIT).repeat(COPIES)]);
    let letters = text.letters();

    group.throughput(Throughput::Elements(letters.len() as u64));
    group.bench_function("build", |bencher| {
        bencher.iter(|| LceIndex::new(letters, 512, Workers::Inline))
    });

    group.throughput(Throughput::Elements(1));
    let (index, mut rng) =
        (LceIndex::new(letters, 512, Workers::Inline), fastrand::Rng::with_seed(1));
    group.bench_function("long query", |bencher| {
        bencher.iter(|| {
            index.extension(
                Direction::Forward,
                UNIT * rng.usize(..COPIES),
                UNIT * rng.usize(..COPIES),
            )
        });
    });

    let suffix = |position| Fragment { position, len: letters.len() - position };
    let suffixes: Vec<Fragment> = (0..letters.len()).step_by(128).map(suffix).collect();
    let extender = Extender::new(letters);
    group.throughput(Throughput::Elements(suffixes.len() as u64));
    group.bench_function("sort suffixes", |bencher| {
        bencher.iter(|| extender.sort(Direction::Forward, &suffixes, Workers::Inline))
    });
}
