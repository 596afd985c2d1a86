//! From the bytes of text to characters.

mod decode;
mod label;

pub(crate) use self::decode::{Decoder, Token, line_at, plain_pages, to_utf8};
pub(crate) use self::label::{Encoding, escape_invalid, has_control_codes, looks_like_utf16};
