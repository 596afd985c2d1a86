//! Criterion benchmarks of each crate's kernels: `cargo xtask bench --kernels [FILTER]`.

mod extension;
mod packing;
mod sampling;
mod search;
mod solvers;

use criterion::Criterion;
use packed_text::PackedText;

/// One string of random bases.
fn dna(len: usize) -> PackedText {
    PackedText::from_bytes(&[testkit::random_string(1, b"ACGT", len)])
}

fn main() {
    let second = std::time::Duration::from_secs(1);
    let criterion =
        Criterion::default().warm_up_time(second / 5).measurement_time(second).sample_size(10);
    let criterion = &mut criterion.configure_from_args();
    packing::packed_text(criterion);
    sampling::sync_sets(criterion);
    sampling::anchor_join(criterion);
    extension::lce_index(criterion);
    solvers::wavelet(criterion);
    solvers::pair_lcp(criterion);
    search::small_inputs(criterion);
    criterion.final_summary();
}
