//! Setting up glibc's heaps, which hold all but the largest blocks.
#![allow(unsafe_code)]

use std::ffi::OsString;
use std::hint::black_box;
use std::ptr::{NonNull, without_provenance_mut};

use packed_text::memory::HUGE_PAGE;

/// So much of a heap stays on small pages, since their faults cost less than clearing a huge one.
const LEAD: usize = 128 << 10;
/// A block of this size holds the lead and a whole huge page, wherever it starts.
const SPAN: usize = LEAD + 2 * HUGE_PAGE;

/// Is due before any thread starts. Returns whether memory is ample enough for [`use_huge_page`].
pub(crate) fn prepare(is_limited: bool) -> bool {
    let mut address_space = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
    // SAFETY: the pointer is to a live local.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &raw mut address_space) };
    let is_ample = !is_limited && address_space.rlim_cur == libc::RLIM_INFINITY;
    if is_ample {
        // Once glibc has freed a block this large, it takes smaller ones from its heaps and does not
        // unmap them, which would interrupt every thread. That saves a twentieth of a short run.
        drop(black_box(Vec::<u8>::with_capacity(SPAN + LEAD)));
    } else {
        // By default, freed blocks of up to 32 MB stay with the process, and each thread's heap
        // takes 64 MB of addresses.
        // SAFETY: `mallopt` accepts any numbers.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, 256 << 10);
            libc::mallopt(libc::M_ARENA_MAX, if is_limited { 2 } else { 1 });
        }
    }
    is_ample
}

/// Whether the first files are large enough for a heap to make use of a huge page. Clearing one in vain is a
/// tenth of the shortest runs.
pub(crate) fn will_fill_page(inputs: &[OsString]) -> bool {
    let sizes = inputs.iter().take(2).filter_map(|path| std::fs::metadata(path).ok());
    sizes.map(|file| file.len()).sum::<u64>() > 2 * HUGE_PAGE as u64
}

/// The address of a huge page that a heap will grow into.
#[derive(Clone, Copy)]
pub(crate) struct Page(usize);

impl Page {
    /// Has the system clear it now. That is for a thread that is idle while another is still opening the files.
    pub(crate) fn clear_early(self) {
        // SAFETY: mapping memory changes no content, whoever uses it by now. An older system refuses, which
        // is harmless.
        unsafe { libc::madvise(without_provenance_mut(self.0), 1, libc::MADV_POPULATE_WRITE) };
    }
}

/// Lets this thread's heap grow into a huge page, which spares it hundreds of faults.
///
/// ```text
///   |  in use  |  skipped, and never touched  |  lead  |     huge page     |
///              '------------------- one block of SPAN -----------------------'
/// ```
pub(crate) fn use_huge_page() -> Option<Page> {
    // SAFETY: the advice is for a part of a live block. That block is then only shrunk, which gives its end
    // back to the heap.
    unsafe {
        let block = NonNull::new(libc::malloc(SPAN))?.as_ptr();
        let page = (block.addr() + LEAD + 1).next_multiple_of(HUGE_PAGE);
        libc::madvise(block.with_addr(page), HUGE_PAGE, libc::MADV_HUGEPAGE);
        black_box(libc::realloc(block, page - block.addr() - LEAD));
        Some(Page(page))
    }
}
