//! The formats. Each turns sources into records, through [`Format`].

mod documents;
mod format;
mod job;
mod narrow;
mod raw;
mod sequences;
mod streamed;
mod text;
mod tokens;

pub(crate) use self::format::{Batching, Format};
pub(crate) use self::job::Job;
pub(crate) use self::sequences::Sequences;
pub(crate) use self::text::Text;
pub(crate) use self::tokens::Tokens;
