//! Whether bytes are text, and what they are in if they have no byte-order mark.

/// This much of a file shows whether it is text.
const SAMPLE_LEN: usize = 2048;
/// This much, from the first byte beyond ASCII on, shows whether text is UTF-8.
pub(super) const EVIDENCE_LEN: usize = 32 << 10;

fn is_control(unit: u16) -> bool {
    unit < 0x20 && !matches!(unit, 0x09..=0x0D | 0x1A | 0x1B)
}

/// The control codes in the start of `head`. Binary data is full of them, and text has next to none.
fn control_codes(head: &[u8]) -> usize {
    let sample = &head[..head.len().min(SAMPLE_LEN)];
    sample.iter().map(|&byte| u16::from(is_control(byte.into()))).sum::<u16>().into()
}

/// Whether a file is binary from its start. A tenth of random bytes are control codes, and those come
/// with bytes that are no UTF-8. Tables of small numbers may be valid, but are mostly zeros.
pub(crate) fn is_binary(head: &[u8], is_whole: bool) -> bool {
    let (codes, len) = (control_codes(head), head.len().min(SAMPLE_LEN));
    4 * codes > len || 100 * codes > len && !is_utf8(head, is_whole)
}

/// Unless it `is_whole`, it may end within a character.
fn is_utf8(head: &[u8], is_whole: bool) -> bool {
    str::from_utf8(head).err().is_none_or(|error| !is_whole && error.error_len().is_none())
}

/// Whether text for which a legacy encoding is named is UTF-8 all the same, but for a few stray bytes.
/// By chance, legacy text has at most one character of UTF-8 for every two faults.
pub(super) fn is_evidently_utf8(text: &[u8]) -> bool {
    let Some(start) = text.iter().position(|byte| !byte.is_ascii()) else { return false };
    let evidence = &text[start..text.len().min(start + EVIDENCE_LEN)];
    let (mut characters, mut faults) = (0, 0);
    for chunk in evidence.utf8_chunks() {
        characters += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        faults += usize::from(!chunk.invalid().is_empty());
    }
    characters > 2 * faults || is_utf8(evidence, evidence.len() < EVIDENCE_LEN)
}

/// The label of the UTF-16 that `head` seems to be in, although it has no byte-order mark.
///
/// In alphabetic scripts the high bytes are control codes, as in no text of one byte per character,
/// while the units are not.
pub(crate) fn looks_like_utf16(head: &[u8]) -> Option<&'static str> {
    let units = head[..head.len().min(SAMPLE_LEN)].as_chunks::<2>().0;
    let fits = |read: fn([u8; 2]) -> u16| {
        let alphabetic = units.iter().filter(|&&unit| read(unit) < 0x0900).count();
        units.len() >= 3
            && 4 * alphabetic > 3 * units.len()
            && !units.iter().any(|&unit| is_control(read(unit)))
    };
    let labels = [("utf-16le", fits(u16::from_le_bytes)), ("utf-16be", fits(u16::from_be_bytes))];
    labels.into_iter().find_map(|(label, fits)| fits.then_some(label))
}

/// Whether a label such as utf-16le must be meant for other inputs than this one. In those
/// encodings, a space or a line end comes with a zero byte, and the length is even.
pub(crate) fn is_plainly_utf8(head: &[u8], is_whole: bool) -> bool {
    let has_space = head.contains(&b' ') || head.contains(&b'\n');
    let is_valid = is_utf8(head, is_whole) || is_evidently_utf8(head);
    is_valid && control_codes(head) == 0 && (has_space || head.len() % 2 == 1)
}
