//! The longest substring of two strings, of many, or of a quorum of them.

mod counting;
mod goal;
mod groups;
mod locate;
pub(crate) mod paper;
mod report;
pub(crate) mod small;
pub(crate) mod ties;

pub(crate) use self::goal::search;
