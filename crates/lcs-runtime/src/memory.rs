//! Hints that make large arrays cheaper. None of them changes a result.
#![allow(unsafe_code)]

use bytemuck::Zeroable;

/// How many items ahead to [`prefetch`]: enough loads in flight to hide the latency of main memory.
pub const LOOKAHEAD: usize = 24;

/// The bits that one [`prefetch`] loads.
pub const CACHE_LINE_BITS: usize = 512;
/// The bytes of a huge page.
const HUGE_PAGE: usize = 2 << 20;

/// Linux has it since 6.1, and not every C library names it.
#[cfg(target_os = "linux")]
const MADV_COLLAPSE: i32 = 25;
/// Clearing a huge page takes about as long as the faults of a quarter of it.
const MIN_ON_HUGE_PAGES: usize = HUGE_PAGE / 2;
/// What an allocator may keep in front of a block.
const HEADER: usize = 64;

/// An empty vector with room for `capacity` items, on huge pages where the system has them.
///
/// Filling fresh memory is dominated by page faults, and random access by TLB misses; huge pages
/// remove nearly all of both.
pub fn large_vec<T>(capacity: usize) -> Vec<T> {
    let vector = Vec::with_capacity(filling_pages::<T>(capacity));
    advise_huge_pages(&vector);
    vector
}

/// Like [`large_vec`], but holding `len` zeros. Pages are not touched until they are used.
pub fn large_zeroed<T: Zeroable>(len: usize) -> Vec<T> {
    let mut vector = bytemuck::zeroed_vec(filling_pages::<T>(len));
    vector.truncate(len);
    advise_huge_pages(&vector);
    vector
}

/// Like [`large_vec`], but holding `len` items that `make` gives.
pub fn large_filled<T>(len: usize, make: impl FnMut() -> T) -> Vec<T> {
    let mut vector = large_vec(len);
    vector.resize_with(len, make);
    vector
}

/// Makes room for `additional` more items, keeping the vector on huge pages.
#[inline]
pub fn reserve<T>(vector: &mut Vec<T>, additional: usize) {
    if vector.capacity() - vector.len() < additional {
        let wanted = vector.len().saturating_add(additional).max(2 * vector.capacity());
        if vector.capacity() * size_of::<T>() < MIN_ON_HUGE_PAGES {
            // The advice must come before the items, or they would settle the first page as small ones.
            let mut items = std::mem::replace(vector, large_vec(wanted));
            vector.append(&mut items);
        } else {
            vector.reserve_exact(filling_pages::<T>(wanted) - vector.len());
            advise_huge_pages(vector);
        }
    }
}

/// Rounds a large capacity up, so that with the allocator's header it fills whole huge pages. Linux starts
/// such a block on one.
fn filling_pages<T>(capacity: usize) -> usize {
    match capacity.checked_mul(size_of::<T>()) {
        Some(bytes @ MIN_ON_HUGE_PAGES..=0xFFFF_FFFF_FFFF) => {
            ((bytes + HEADER).next_multiple_of(HUGE_PAGE) - HEADER) / size_of::<T>()
        }
        _ => capacity,
    }
}

#[cfg(target_os = "linux")]
fn advise_huge_pages<T>(vector: &Vec<T>) {
    let bytes = vector.capacity() * size_of::<T>();
    if bytes >= MIN_ON_HUGE_PAGES {
        // Advising whole pages around the buffer keeps its mapping in one piece, which lets the
        // allocator grow it without a copy.
        // SAFETY: this only asks for a number.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
        let slack = vector.as_ptr().addr() % page;
        let start = vector.as_ptr().wrapping_byte_sub(slack).cast_mut();
        // The allocator's header has made the first pages small ones, so those are merged.
        for (len, advice) in
            [(bytes + slack, libc::MADV_HUGEPAGE), (HUGE_PAGE.min(bytes + HEADER), MADV_COLLAPSE)]
        {
            // SAFETY: neither advice changes contents or access rights, and a refusal is harmless.
            unsafe { libc::madvise(start.cast(), len, advice) };
        }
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
    #[cfg(target_arch = "aarch64")]
    // SAFETY: this changes no register and no memory, and never faults, whatever the address.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}
