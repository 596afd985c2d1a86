#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

/// The example in the repository's README is a test.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

mod account;
mod check;
mod compare;
mod error;
mod frame;
mod mask;
mod output;
mod plot_file;
mod query;
mod repeats;
mod report;
mod request;
mod run;
mod search_error;
mod shared_names;
mod stream;
mod threads;

pub use error::{Error, ErrorKind};
pub use lcs_clean::Copies;
pub use lcs_core::{Progress, Question, Strategy};
pub use lcs_io::{Input, Kind};
pub use output::{Detail, Format, Style, for_terminal};
pub use report::Report;
pub use request::{Limits, Listener, Masks, Reading, Request, Step, pam};
#[doc(hidden)]
pub use {lcs_clean::Staging, repeats::Plan};
