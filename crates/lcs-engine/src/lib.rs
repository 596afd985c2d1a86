#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod blocks;
mod chance;
mod common_keys;
mod context;
mod costs;
mod descent;
mod found;
mod goal;
mod journal;
mod members;
mod memory;
mod meter;
mod padding;
mod pairs;
mod planner;
mod refine;
mod rolling;
mod sampled;
mod sampling;
mod scope;
mod stop;
mod stretches;
mod tuning;
mod windows;

pub use blocks::{Distinct, distinct_blocks};
pub use chance::Chance;
pub use context::{Context, Options};
pub use costs::Costs;
pub use descent::{Tier, descend};
pub use found::Found;
pub use goal::{Goal, Plan};
pub use journal::{Entry, Finder, Journal};
pub use members::{MEMBER_BYTES, Member};
pub use memory::Memory;
pub use meter::Meter;
pub use pairs::Pairs;
pub use refine::Refiner;
pub use rolling::Rolling;
pub use sampled::{Batch, Sampled};
pub use sampling::{Sampler, Sampling};
pub use scope::{Pairing, Scope};
pub use stop::{Budget, Stop};
pub use tuning::Tuning;
pub use windows::Windows;
