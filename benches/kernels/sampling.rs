//! `sync-sets` and `anchor-join`: choosing anchors, and grouping them.

use std::convert::Infallible;

use anchor_join::{Anchors, Join, Side, Source};
use criterion::{Criterion, Throughput};
use packed_text::Isa;
use packed_text::workers::Workers;
use sync_sets::{Minimizers, Runs, Scratch, Synchronizer};

const LEN: usize = 1 << 20;

pub(crate) fn sync_sets(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sync-sets");
    group.throughput(Throughput::Elements(LEN as u64));
    let (mut scratch, mut out) = (Scratch::default(), Vec::new());
    for isa in Isa::available() {
        let text = super::dna(LEN).with_isa(isa);
        for window in [12, 64, 256] {
            group.bench_function(format!("minimizers of {window}/{isa}"), |bencher| {
                bencher.iter(|| {
                    out.clear();
                    Minimizers::new(12, window).sample(
                        text.letters(),
                        0..LEN,
                        &mut scratch,
                        &mut out,
                    );
                });
            });
        }
        for tau in [8, 512] {
            group.bench_function(format!("synchronising set for {tau}/{isa}"), |bencher| {
                bencher.iter(|| Synchronizer::new(tau).positions(text.letters(), Workers::Inline));
            });
        }
        group.bench_function(format!("runs for 512/{isa}"), |bencher| {
            bencher.iter(|| Runs::find(text.letters(), 512, Workers::Inline));
        });
    }
}

/// This many anchors on each side, with unrelated keys.
struct Unrelated(usize);

const CHUNK: usize = 4096;

impl Source for Unrelated {
    type Scratch = ();
    type Error = Infallible;

    fn chunks(&self, _: Side) -> usize {
        self.0 / CHUNK
    }

    fn expected(&self, _: Side) -> usize {
        self.0
    }

    fn fill(
        &self,
        side: Side,
        chunk: usize,
        (): &mut (),
        out: &mut Anchors,
    ) -> Result<(), Infallible> {
        let first = side as usize * self.0 + chunk * CHUNK;
        (first..first + CHUNK).for_each(|position| {
            out.push(fastrand::Rng::with_seed(position as u64).u64(..), position)
        });
        Ok(())
    }
}

pub(crate) fn anchor_join(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("anchor-join");
    for anchors in [1 << 16, 1 << 22] {
        group.throughput(Throughput::Elements(2 * anchors as u64));
        group.bench_function(format!("2 x {anchors} anchors"), |bencher| {
            bencher.iter(|| Join::new(2 * anchors).run(&Unrelated(anchors), || (), |(), _| Ok(())));
        });
    }
}
