//! Every place of whole patterns, with up to K mismatches.
//!
//! A guide is too short for exact pieces: a quarter of 20 bases is everywhere. So a pattern is `cut` into fewer parts,
//! of which one has at most its share of the mismatches, and the `index` holds all variants of each part's key.
//!
//! ```text
//!   K = 3     GATTACAGAT TACAGATTAC      one half has at most 1 mismatch: 31 keys for each
//!   text      every position --> a bit --> a bucket of parts --> one word --> all letters
//! ```

mod bases;
mod cut;
mod index;
mod scan;
mod table;

pub(crate) use self::bases::Bases;
pub use self::bases::Motif;
pub(crate) use self::index::Patterns;
