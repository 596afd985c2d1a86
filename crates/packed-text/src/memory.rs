//! Hints that make large arrays cheaper. None of them changes a result.
#![allow(unsafe_code)]

use bytemuck::Zeroable;

/// How many items ahead to [`prefetch`]: enough loads in flight to hide the latency of main memory.
pub const LOOKAHEAD: usize = 24;

/// An empty vector with room for `capacity` items, on huge pages where the system has them.
///
/// Filling fresh memory is dominated by page faults, and random access by TLB misses; huge pages
/// remove nearly all of both.
pub fn large_vec<T>(capacity: usize) -> Vec<T> {
    let vector = Vec::with_capacity(capacity);
    advise_huge_pages(&vector);
    vector
}

/// Like [`large_vec`], but holding `len` zeros. Pages are not touched until they are used.
pub fn large_zeroed<T: Zeroable>(len: usize) -> Vec<T> {
    let vector = bytemuck::zeroed_vec(len);
    advise_huge_pages(&vector);
    vector
}

/// Makes room for `additional` more items, keeping the vector on huge pages.
#[inline]
pub fn reserve<T>(vector: &mut Vec<T>, additional: usize) {
    if vector.capacity() - vector.len() < additional {
        vector.reserve(additional);
        advise_huge_pages(vector);
    }
}

#[cfg(target_os = "linux")]
fn advise_huge_pages<T>(vector: &Vec<T>) {
    const PAGE: usize = 4 << 10;
    const HUGE_PAGE: usize = 2 << 20;
    let bytes = vector.capacity() * size_of::<T>();
    if bytes >= HUGE_PAGE {
        // Advising whole pages around the buffer keeps its mapping in one piece, which lets the
        // allocator grow it without a copy.
        let slack = vector.as_ptr().addr() % PAGE;
        let start = vector.as_ptr().wrapping_byte_sub(slack).cast_mut();
        // SAFETY: every page of the range holds part of a live allocation, and this advice
        // changes neither contents nor access rights. A refusal is harmless.
        unsafe { libc::madvise(start.cast(), bytes + slack, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise_huge_pages<T>(_: &Vec<T>) {}

/// Starts loading `items[index]` into the cache. Any index is allowed.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch never faults, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
