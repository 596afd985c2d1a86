//! An allocator that gives the library's large vectors a mapping of their own.
//!
//! Memory is far cheaper on huge pages of 2 MB, which must be asked for before the memory is touched. The
//! library asks as soon as it has a block. But the system's allocator has by then written its header there,
//! so the first 2 MB stay on small pages. Their 512 faults are a tenth of a short run. A bare mapping has no header.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

const PAGE: usize = 4 << 10;

/// The system's allocator, but for those blocks.
pub(crate) struct HugePages;

// SAFETY: a block's layout alone says whether it is a mapping or the system's, so each goes back to
// where it came from. A mapping starts on a page, and a new one holds zeros.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        if is_mapped(layout) { map(layout.size()) } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        if is_mapped(layout) { map(layout.size()) } else { unsafe { System.alloc_zeroed(layout) } }
    }

    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that the new layout is valid, and that `block` has the old one.
        unsafe {
            let new = Layout::from_size_align_unchecked(size, old.align());
            match (is_mapped(old), is_mapped(new)) {
                (false, false) => System.realloc(block, old, size),
                (true, true) => {
                    or_null(libc::mremap(block.cast(), old.size(), size, libc::MREMAP_MAYMOVE))
                }
                _ => {
                    let moved = self.alloc(new);
                    if !moved.is_null() {
                        drain(block, moved, size.min(old.size()));
                        self.dealloc(block, old);
                    }
                    moved
                }
            }
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller promises that `block` has this layout, and is not used again.
        unsafe {
            if is_mapped(layout) {
                libc::munmap(block.cast(), layout.size());
            } else {
                System.dealloc(block, layout);
            }
        }
    }
}

/// Copies `len` bytes, and gives up the pages of `from` on the way. So a block that moves is not held twice,
/// which a limit on memory relies on.
///
/// # Safety
/// Both are blocks of their own with that many bytes, and `from` is not read again.
unsafe fn drain(from: *mut u8, to: *mut u8, len: usize) {
    const STEP: usize = 64 * PAGE;
    let mut done = 0;
    while done < len {
        let step = (STEP - (from.addr() + done) % STEP).min(len - done);
        // SAFETY: the step lies within both blocks. A full one is whole pages that hold nothing else.
        unsafe {
            to.add(done).copy_from_nonoverlapping(from.add(done), step);
            if step == STEP {
                libc::madvise(from.add(done).cast(), STEP, libc::MADV_DONTNEED);
            }
        }
        done += step;
    }
}

fn is_mapped(layout: Layout) -> bool {
    packed_text::memory::fills_huge_pages(layout.size()) && layout.align() <= PAGE
}

fn map(size: usize) -> *mut u8 {
    let (access, kind) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a mapping at an address that the system chooses replaces nothing.
    or_null(unsafe { libc::mmap(null_mut(), size, access, kind, -1, 0) })
}

fn or_null(mapping: *mut libc::c_void) -> *mut u8 {
    if mapping == libc::MAP_FAILED { null_mut() } else { mapping.cast() }
}

#[cfg(test)]
mod tests {
    use packed_text::memory::HUGE_PAGE;

    #[test]
    fn a_vector_keeps_its_items_as_it_moves_between_mappings_and_the_heap() {
        let mut items = vec![0u8; HUGE_PAGE - 64];
        assert!(items.iter().all(|&item| item == 0));
        for (len, mark) in
            [2 * HUGE_PAGE - 64, 3 * HUGE_PAGE, HUGE_PAGE - 8, 100].into_iter().zip(1..)
        {
            let mut expected = items.clone();
            expected.resize(len, mark);
            items.reserve_exact(len.saturating_sub(items.len()));
            items.resize(len, mark);
            items.shrink_to_fit();
            assert!(items == expected && items.capacity() == len);
        }
    }
}
