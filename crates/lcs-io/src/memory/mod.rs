//! Refusing inputs that cannot fit in memory, before the system kills the process.

mod limit;
mod system;

pub(crate) use self::limit::{Loan, MAX_RESERVED, MemoryLimit};
pub use self::system::available_memory;
