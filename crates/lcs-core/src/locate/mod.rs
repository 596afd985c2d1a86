//! Where a few substrings of the text, all of one length, occur.

mod hash_index;
mod locator;
mod rolling;
#[cfg(test)]
mod tests;

pub(crate) use self::locator::{Hit, Locator};
