//! Lists of maximal exact matches: all above a length, or the longest few.

mod collector;
mod goal;
mod lister;
mod runs;

pub(crate) use self::collector::Wanted;
pub(crate) use self::goal::search;
#[cfg(test)]
pub(crate) use self::lister::LISTING;
