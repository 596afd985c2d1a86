//! Guesses at the encoding of bytes that have no byte-order mark.

/// This much of a file shows whether it is text.
const SAMPLE_LEN: usize = 2048;

fn is_control(unit: u16) -> bool {
    unit < 0x20 && !matches!(unit, 0x09..=0x0D | 0x1A | 0x1B)
}

/// Whether `head` has the control codes that binary data is full of, and text is not.
pub(crate) fn has_control_codes(head: &[u8]) -> bool {
    // Without an early exit, this is vectorised.
    head[..head.len().min(SAMPLE_LEN)]
        .iter()
        .fold(false, |any, &byte| any | is_control(byte.into()))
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
    let is_valid =
        str::from_utf8(head).err().is_none_or(|error| !is_whole && error.error_len().is_none());
    is_valid
        && !has_control_codes(head)
        && (head.contains(&b' ') || head.contains(&b'\n') || head.len() % 2 == 1)
}
