//! Encodings: their labels and their byte-order marks.

use std::fmt;

use super::stray;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    #[default]
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    Utf32 {
        big_endian: bool,
    },
    Legacy(&'static encoding_rs::Encoding),
}

impl Encoding {
    /// Any label of the WHATWG Encoding Standard, or one of UTF-32.
    pub(crate) fn for_label(label: &str) -> Option<Self> {
        let label = label.trim().to_ascii_lowercase();
        match label.replace(['-', '_'], "").as_str() {
            "utf32" | "utf32le" => return Some(Self::Utf32 { big_endian: false }),
            "utf32be" => return Some(Self::Utf32 { big_endian: true }),
            "utf16" | "utf16le" => return Some(Self::Utf16 { big_endian: false }),
            "utf16be" => return Some(Self::Utf16 { big_endian: true }),
            "latin1" => return Some(Self::Legacy(encoding_rs::WINDOWS_1252)),
            _ => {}
        }
        Some(match encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())? {
            utf8 if utf8 == encoding_rs::UTF_8 => Self::Utf8,
            legacy if legacy.output_encoding() == legacy => Self::Legacy(legacy),
            utf16 => Self::Utf16 { big_endian: utf16 == encoding_rs::UTF_16BE },
        })
    }

    /// The encoding of an input and the length of its byte-order mark, which overrules `default`.
    pub(crate) fn of(start: &[u8], default: Option<Self>) -> (Self, usize) {
        match start {
            [0xEF, 0xBB, 0xBF, ..] => (Self::Utf8, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Self::Utf32 { big_endian: false }, 4),
            [0, 0, 0xFE, 0xFF, ..] => (Self::Utf32 { big_endian: true }, 4),
            [0xFF, 0xFE, ..] => (Self::Utf16 { big_endian: false }, 2),
            [0xFE, 0xFF, ..] => (Self::Utf16 { big_endian: true }, 2),
            _ => (default.unwrap_or(Self::Utf8), 0),
        }
    }

    /// Whether ASCII takes more than a byte for each character.
    pub(crate) fn is_wide(self) -> bool {
        matches!(self, Self::Utf16 { .. } | Self::Utf32 { .. })
    }

    /// Whether a byte's meaning depends on an escape long before it.
    pub(crate) fn has_modes(self) -> bool {
        self == Self::Legacy(encoding_rs::ISO_2022_JP)
    }

    /// The way back from extended UTF-8 to a [wide](Encoding::is_wide) encoding.
    pub(crate) fn widen(self, mut utf8: &[u8]) -> Vec<u8> {
        let (width, mut saved) = (self.saved_len(0), Vec::new());
        let big_endian =
            matches!(self, Self::Utf16 { big_endian: true } | Self::Utf32 { big_endian: true });
        while !utf8.is_empty() {
            let (symbol, len) = stray::first_letter(utf8, true);
            let mut push = |unit: u32| match big_endian {
                true => saved.extend(&unit.to_be_bytes()[4 - width..]),
                false => saved.extend(&unit.to_le_bytes()[..width]),
            };
            match char::from_u32(symbol) {
                Some(character) if width == 2 => {
                    character.encode_utf16(&mut [0; 2]).iter().for_each(|&unit| push(unit.into()))
                }
                _ if symbol < stray::FIRST_BYTE => push(symbol),
                _ => stray::push_as_saved(symbol, &mut saved),
            }
            utf8 = &utf8[len..];
        }
        saved
    }

    /// The bytes that a letter has taken in the file, without any escape before it.
    pub(crate) fn saved_len(self, symbol: u32) -> usize {
        let character = char::from_u32(symbol);
        match (self, character) {
            _ if symbol >= stray::FIRST_BYTE => 1,
            (Self::Utf8, _) => character.map_or(3, char::len_utf8),
            (Self::Utf16 { .. }, _) => 2 * character.map_or(1, char::len_utf16),
            (Self::Legacy(legacy), Some(character @ '\u{80}'..)) if !legacy.is_single_byte() => {
                match (legacy.name(), legacy.encode(character.encode_utf8(&mut [0; 4]))) {
                    ("ISO-2022-JP", _) => {
                        2 - usize::from(matches!(character, '¥' | '‾' | '｡'..='ﾟ'))
                    }
                    (_, (bytes, _, false)) => bytes.len(),
                    // These the library reads, but does not write.
                    ("GBK", _) => 4,
                    ("EUC-JP", _) => 3,
                    _ => 2 * usize::from(!matches!(character, '\u{304}' | '\u{30C}')),
                }
            }
            (Self::Legacy(_), _) => 1,
            (Self::Utf32 { .. }, _) => 4,
        }
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16 { .. } => "UTF-16",
            Self::Utf32 { .. } => "UTF-32",
            Self::Legacy(encoding) => encoding.name(),
        })
    }
}
