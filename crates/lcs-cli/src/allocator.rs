//! The system's allocator, made to end with a refusal where Rust would abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

#[cfg(target_os = "linux")]
const INNER: crate::huge_pages::HugePages = crate::huge_pages::HugePages;
#[cfg(not(target_os = "linux"))]
const INNER: std::alloc::System = std::alloc::System;

struct Refusing;

#[global_allocator]
static ALLOCATOR: Refusing = Refusing;

// SAFETY: every call is passed on to another allocator unchanged, and so is its result.
unsafe impl GlobalAlloc for Refusing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        granted(unsafe { INNER.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { INNER.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { INNER.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { INNER.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { refuse() } else { block }
}

/// It must not allocate. Of several threads that come here, the first ends the process.
#[cold]
fn refuse() -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    while IS_ENDING.swap(true, Ordering::Relaxed) {
        std::thread::yield_now();
    }
    _ = io::stderr()
        .write_all(b"lcs: out of memory: the system refuses to give this process more\n");
    std::process::exit(2)
}
