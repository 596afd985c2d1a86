//! What the first bytes of an input say about it. The bytes themselves need not be kept.

mod array;
mod composition;
mod declared;
mod foreign;
mod json;
mod narrow;
mod shape;
mod summary;
mod syntax;

pub(crate) use self::array::{Array, Flaw};
pub(crate) use self::composition::Molecule;
pub(crate) use self::declared::{RELEASE_TITLE, TWO_BIT_SIGNATURE, first_header, stated_length};
pub(crate) use self::foreign::Foreign;
pub(crate) use self::json::Holds;
pub(crate) use self::narrow::MAX_NARROW_SYMBOLS;
pub(crate) use self::shape::{LONG_LINE, Shape};
pub(crate) use self::summary::{HEAD_LEN, Preview, head_len};
pub(crate) use self::syntax::Syntax;
