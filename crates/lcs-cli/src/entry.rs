//! The way into the process, in place of Rust's own.
//!
//! Before `main`, Rust reads the process's memory map, and later gives each thread a second stack. Both only
//! serve to print a message when a stack overflows, and take a thirtieth of a short run. The rest of its
//! start is done here too.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_int};

/// The status with which Rust ends after a panic.
const PANICKED: u8 = 101;

/// The arguments reach `std::env` from glibc itself.
// SAFETY: the crate is built with `no_main` wherever this is, so nothing else has the name.
#[unsafe(no_mangle)]
extern "C" fn main(_: c_int, _: *const *const c_char) -> c_int {
    // SAFETY: the path is a C string, and the other calls accept any numbers.
    unsafe {
        // A file must not get the number of a closed standard stream, or messages would land in it.
        for stream in 0..=libc::STDERR_FILENO {
            if libc::fcntl(stream, libc::F_GETFD) == -1 {
                libc::open(c"/dev/null".as_ptr(), libc::O_RDWR);
            }
        }
        // Writing to a closed pipe is then an error like any other.
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
    }
    // Unlike a return, this flushes standard output.
    std::process::exit(std::panic::catch_unwind(crate::status).unwrap_or(PANICKED).into())
}
