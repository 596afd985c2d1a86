//! The system's allocator, made to end with a refusal where Rust would abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

struct Refusing;

#[global_allocator]
static ALLOCATOR: Refusing = Refusing;

// SAFETY: every call is passed on to another allocator unchanged, and so is its result.
unsafe impl GlobalAlloc for Refusing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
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

/// Tells glibc how much freed memory to keep. This is due before any thread starts.
///
/// By default it returns a megabyte of buffers after each task, and faults them in again for the next. With
/// the first pages of large arrays, that is a fifth of the time for two human chromosomes. But what each of
/// the `threads` keeps must be small beside the `limit`.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(crate) fn keep_freed_memory(limit: usize, threads: usize) {
    const KEPT: usize = 64 << 20;
    for (option, value) in match limit / 8 < threads * KEPT {
        true => [(libc::M_MMAP_THRESHOLD, 40 << 10), (libc::M_ARENA_MAX, 2)],
        false => [(libc::M_MMAP_THRESHOLD, 1 << 20), (libc::M_TRIM_THRESHOLD, KEPT as i32)],
    } {
        // SAFETY: `mallopt` accepts any numbers.
        unsafe { libc::mallopt(option, value) };
    }
}
