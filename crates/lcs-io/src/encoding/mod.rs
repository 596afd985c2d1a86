//! From the bytes of text to characters.

mod border;
mod decode;
mod label;

pub(crate) use self::border::{Border, LOOKAHEAD, last_border};
pub(crate) use self::decode::{Decoder, Token, first_invalid, line_at, plain_pages, to_utf8};
pub(crate) use self::label::{Encoding, escape_invalid, has_control_codes, looks_like_utf16};
