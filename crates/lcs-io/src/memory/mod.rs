//! How much memory there is, and how much the readers hold.

mod account;
mod system;

pub(crate) use self::account::{Account, Loan};
pub use self::system::available_memory;
