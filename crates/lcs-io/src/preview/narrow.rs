//! Whether a head has so few distinct bytes that they are worth packing.

use packed_text::Alphabet;

/// Up to this many distinct bytes are worth packing: above four bits, that would save less than half.
pub(crate) const MAX_NARROW_SYMBOLS: usize = 16;
/// Ordinary text shows more than that many within this many bytes.
const SAMPLE_LEN: usize = 256;

/// The distinct bytes of `head` in order, if they are few.
pub(super) fn symbols_of(head: &[u8]) -> Option<Vec<u8>> {
    let (sample, rest) = head.split_at(head.len().min(SAMPLE_LEN));
    // Bytes that share a bit count once, so this never counts too many.
    let seen = sample.iter().fold(0u64, |seen, byte| seen | 1 << (byte % 64));
    if seen.count_ones() as usize > MAX_NARROW_SYMBOLS {
        return None;
    }
    let sampled = distinct_bytes(sample);
    let all = match sampled[..] {
        [a, b, c, d] if has_only(rest, [a, b, c, d]) => sampled,
        _ => distinct_bytes(head),
    };
    (all.len() <= MAX_NARROW_SYMBOLS).then_some(all)
}

fn distinct_bytes(bytes: &[u8]) -> Vec<u8> {
    Alphabet::of_bytes(&[bytes]).symbols().map(|symbol| symbol as u8).collect()
}

/// This vectorises, as [`distinct_bytes`] does not, and that shows in a short run on four bases.
fn has_only(bytes: &[u8], four: [u8; 4]) -> bool {
    let is_known = |byte: u8| four.iter().fold(false, |any, &symbol| any | (byte == symbol));
    bytes.iter().fold(true, |all, &byte| all & is_known(byte))
}

#[cfg(test)]
mod tests {
    use super::symbols_of;

    #[test]
    fn bytes_after_the_sample_count_too() {
        let bases = testkit::random_string(1, b"ACGT", 1000);
        let with = |tail: &[u8]| symbols_of(&[&bases, tail].concat());
        assert_eq!(with(b""), Some(b"ACGT".to_vec()));
        assert_eq!(with(b"N"), Some(b"ACGNT".to_vec()));
        assert_eq!(with(b"abcdefghijklm"), None);
    }
}
