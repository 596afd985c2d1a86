//! Very short answers, by counting in how many strings each fragment of a given length occurs.
//!
//! Many strings share only a few letters by chance. At that length no sampler is sparse and every
//! group is huge, but there are few distinct fragments. Without it, thousands of random strings take 68 times as long.

mod dense;
mod fragments;
mod lengths;
mod sparse;

pub(super) use self::lengths::{first_length, narrow_down};
