//! Bytes and tokens: as they are saved, or from NumPy's arrays.

mod npy;
mod read;
mod records;

pub(crate) use self::read::Tokens;
