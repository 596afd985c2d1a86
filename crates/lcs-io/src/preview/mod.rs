//! What the first bytes of an input say about it. The bytes themselves need not be kept.

mod array;
mod composition;
mod declared;
mod documents;
mod foreign;
mod shape;
mod summary;
mod syntax;

pub(crate) use self::array::Array;
pub(crate) use self::composition::Molecule;
pub(crate) use self::declared::{RELEASE_TITLE, TWO_BIT_SIGNATURE, is_keyword, stated_length};
pub(crate) use self::documents::{Container, Holds};
pub(crate) use self::foreign::Foreign;
pub(crate) use self::shape::Shape;
pub(crate) use self::summary::{HEAD_LEN, MAX_NARROW_SYMBOLS, Preview, head_len};
pub(crate) use self::syntax::Syntax;
