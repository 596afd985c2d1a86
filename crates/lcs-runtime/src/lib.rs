#![doc = include_str!("../README.md")]

mod isa;
pub mod memory;
mod pool;
pub mod progress;
pub mod workers;

pub use isa::{Isa, Level};
pub use pool::{Pool, Reservation, Shortage};
