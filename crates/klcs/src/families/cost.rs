//! What the families take in memory and in work, known before they are built.

/// About how many bytes the families of this many anchors hold at once: a few sorted sets of
/// modified strings for each mismatch, and an instance for the solver.
pub(crate) fn bytes(anchors: usize, k: usize) -> usize {
    anchors.saturating_mul(k.saturating_mul(140).saturating_add(260))
}

/// About how many modified strings the families of this many anchors have. Each mismatch multiplies
/// them by the levels above the sets that are finished directly, and by three at least. The factors
/// fit counts on random DNA.
pub(crate) fn entries(anchors: usize, k: usize, max_len: usize) -> f64 {
    let growth = (0.6 * (anchors as f64).log2() - 3.0).min(max_len as f64).max(3.0);
    anchors as f64 * 1.3 * (k as f64 + 1.0) * growth.powf(k as f64)
}
