//! From the bytes of text to characters.

mod border;
mod decode;
mod guess;
mod label;

pub(crate) use self::border::{Border, LOOKAHEAD, last_border};
pub(crate) use self::decode::{
    Decoder, Token, escape_invalid, first_invalid, line_at, plain_pages, to_utf8,
};
pub(crate) use self::guess::{has_control_codes, is_plainly_utf8, looks_like_utf16};
pub(crate) use self::label::Encoding;
