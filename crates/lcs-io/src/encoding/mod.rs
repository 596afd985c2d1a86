//! The encodings of text. All become UTF-8 on their way to a parser.

mod guess;
mod label;
pub(crate) mod stray;
mod transcode;

pub(crate) use self::guess::{is_binary, is_plainly_utf8, looks_like_utf16};
pub(crate) use self::label::Encoding;
pub(crate) use self::transcode::{Transcoder, to_utf8};
