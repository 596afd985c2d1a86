//! A loop for short hashes of scattered letters.

/// Stores between the loads would hold those up.
const BATCH: usize = 8;

/// Sets `hashes[i]` to the `hash` of `starts[i]`.
#[inline(always)]
pub(crate) fn hash_in_batches(starts: &[usize], hashes: &mut [u64], hash: impl Fn(usize) -> u64) {
    let count = starts.len().min(hashes.len());
    let (batches, rest) = starts[..count].as_chunks::<BATCH>();
    let (outputs, last_outputs) = hashes[..count].as_chunks_mut::<BATCH>();
    for (output, batch) in outputs.iter_mut().zip(batches) {
        let mut hashes = [0; BATCH];
        for (to, &start) in hashes.iter_mut().zip(batch) {
            *to = hash(start);
        }
        *output = hashes;
    }
    for (to, &start) in last_outputs.iter_mut().zip(rest) {
        *to = hash(start);
    }
}
