#![doc = include_str!("../README.md")]

mod filter;
mod groups;
mod join;
mod source;
mod store;
// It serves the other crates of the workspace, and is not part of the API.
#[doc(hidden)]
pub mod text;

pub use groups::Groups;
pub use join::{Join, Joined};
pub use source::{Anchors, Side, Source};
