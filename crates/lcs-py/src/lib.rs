//! The module `lcs._native`, which the Python package in `python/lcs` is built on.
//!
//! Any question goes through `request` to `lcs-app`. Two strings in memory have a shortcut in `pair`,
//! since a call on short ones must take less than a microsecond.
#![forbid(unsafe_code)]

mod cluster;
mod errors;
mod guest;
mod letters;
mod pair;
mod request;
mod settings;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::cluster::{Staging, copy_spans, deal, plan, settle};
    #[pymodule_export]
    use crate::letters::tokens;
    #[pymodule_export]
    use crate::pair::{blocks, lengths, longest, ratio};
    #[pymodule_export]
    use crate::request::{Input, check_for_queries, kind_of_sequence, run};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
