//! The longest substring of two strings, of many, of a quorum of them, or of two places anywhere.

mod counting;
mod goal;
mod groups;
pub(crate) mod paper;
mod report;
pub(crate) mod small;
pub(crate) mod ties;

pub(crate) use self::goal::{earliest, search};
