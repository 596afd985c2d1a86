//! What the first bytes of an input say about it. The bytes themselves need not be kept.

mod composition;
mod foreign;
mod shape;
mod summary;

pub(crate) use self::composition::Molecule;
pub(crate) use self::shape::{Shape, Syntax};
pub(crate) use self::summary::{Glance, HEAD_LEN, MAX_NARROW_SYMBOLS, head_len};
