//! Making the user's text harmless where it is shown.

use std::borrow::Cow;

/// Whether a terminal would act on `character`, or reorder what is around it.
fn is_active(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Makes text harmless for a terminal: control characters become `\n`, `\t` or `\u{1b}`.
pub fn for_terminal(text: &str) -> Cow<'_, str> {
    // Most text is plain, and this test of it vectorises.
    let is_plain = text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'));
    if is_plain || !text.contains(is_active) {
        return text.into();
    }
    let mut escaped = String::with_capacity(2 * text.len());
    for character in text.chars() {
        match is_active(character) {
            true => escaped.extend(character.escape_default()),
            false => escaped.push(character),
        }
    }
    escaped.into()
}

/// A field of a table: no tab or line end, and nothing that a spreadsheet would evaluate or unquote.
pub(crate) fn for_table(text: &str) -> Cow<'_, str> {
    let escaped = match text.contains('\\') {
        true => for_terminal(&text.replace('\\', "\\\\")).into_owned().into(),
        false => for_terminal(text),
    };
    let is_formula =
        escaped.trim_start().starts_with(['=', '+', '-', '@', '"', '\'']) && escaped != "-";
    if is_formula { format!("'{escaped}").into() } else { escaped }
}

/// The text of an XML element.
pub(crate) fn for_xml(text: &str) -> String {
    let text = for_terminal(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Text whose stray bytes are written as `\xe9`.
pub(crate) fn text_for_terminal(text: &[u8]) -> String {
    let mut escaped = String::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        escaped.push_str(&for_terminal(chunk.valid()));
        escaped.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    escaped
}

/// Bytes that are mostly text. Those that are not are written as `\x1b`.
pub(crate) fn bytes_for_terminal(bytes: &[u8]) -> String {
    let mut escaped = String::with_capacity(2 * bytes.len());
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                ' '..='~' => escaped.push(character),
                '\0'..='\x7F' => escaped.extend((character as u8).escape_ascii().map(char::from)),
                _ if is_active(character) => escaped.extend(character.escape_default()),
                _ => escaped.push(character),
            }
        }
        escaped.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    escaped
}
