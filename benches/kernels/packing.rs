//! `packed-text`: packing and comparing, under each instruction set.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use packed_text::{Alphabet, ByteTable, Isa, TextBuilder};

const LEN: usize = 1 << 20;

pub(crate) fn packed_text(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("packed-text");
    group.throughput(Throughput::Elements(LEN as u64));
    let wrapped =
        testkit::random_string(1, b"ACGT", LEN).chunks(80).collect::<Vec<_>>().join(&b'\n');
    let table = ByteTable::dna();
    for isa in Isa::available() {
        group.bench_function(format!("pack FASTA/{isa}"), |bencher| {
            bencher.iter(|| {
                TextBuilder::new(Alphabet::dna()).with_isa(isa).push_bytes(&table, &wrapped)
            });
        });
        let text = packed_text::PackedText::from_bytes(&[b"ACG".repeat(LEN)]).with_isa(isa);
        group.bench_function(format!("common prefix/{isa}"), |bencher| {
            bencher.iter(|| text.letters().common_prefix(black_box(0), 3, LEN));
        });
    }
}
