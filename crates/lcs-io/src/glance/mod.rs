//! What the first bytes of an input say about it. The bytes themselves need not be kept.

mod array;
mod composition;
mod declared;
mod foreign;
mod narrow;
mod shape;
mod summary;
mod syntax;

pub(crate) use self::array::{Array, Flaw};
pub(crate) use self::composition::Molecule;
pub(crate) use self::declared::{RELEASE_TITLE, TWO_BIT_SIGNATURE, stated_length};
pub(crate) use self::narrow::MAX_NARROW_SYMBOLS;
pub(crate) use self::shape::Shape;
pub(crate) use self::summary::{Glance, HEAD_LEN, head_len};
pub(crate) use self::syntax::Syntax;
