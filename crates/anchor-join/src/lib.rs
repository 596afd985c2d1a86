#![doc = include_str!("../README.md")]

mod bloom;
mod filter;
mod groups;
mod join;
mod select;
mod source;
mod store;

pub use groups::Groups;
pub use join::{Join, Joined};
pub use source::{Anchors, Side, Source};
