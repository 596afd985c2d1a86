//! From the bytes of text to its letters.

mod border;
mod decode;
mod guess;
mod label;
pub(crate) mod stray;

pub(crate) use self::border::{Border, CutRule, LOOKAHEAD, last_border};
pub(crate) use self::decode::{Decoder, Token, plain_pages, to_utf8};
pub(crate) use self::guess::{
    EVIDENCE_LEN, is_binary, is_evidently_utf8, is_plainly_utf8, looks_like_utf16,
};
pub(crate) use self::label::Encoding;
