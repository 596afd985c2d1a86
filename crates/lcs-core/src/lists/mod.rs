//! Lists of maximal matches: all above a length, or the longest few.

mod collector;
mod entries;
mod goal;
mod limit;
mod lister;
mod runs;
mod size;

pub(crate) use self::collector::Wanted;
pub(crate) use self::entries::{Entries, Entry};
pub(crate) use self::limit::{search, search_alike};
#[cfg(test)]
pub(crate) use self::lister::LISTING;
