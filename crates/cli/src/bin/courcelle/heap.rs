//! Advice to the GNU C library's allocator. Elsewhere it does nothing.

/// Starts the heap on huge pages. A run of a few milliseconds otherwise spends a fifth of its time
/// on page faults.
///
/// A process that [is confined](crate::ulimit) gets one heap for all threads instead, since each
/// further one would reserve 64 MB of addresses.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
pub(crate) fn prepare(is_confined: bool) {
    const HUGE_PAGE: usize = 2 << 20;
    const RESERVE: usize = 24 << 20;
    // SAFETY: These calls only advise, and the range advised lies in a block that is ours until it
    // is freed. If one fails, the heap works as before.
    unsafe {
        if is_confined {
            libc::mallopt(libc::M_ARENA_MAX, 1);
            return;
        }
        libc::mallopt(libc::M_MMAP_THRESHOLD, (RESERVE + HUGE_PAGE) as i32);
        libc::mallopt(libc::M_TRIM_THRESHOLD, (RESERVE + HUGE_PAGE) as i32);
        let block = libc::malloc(RESERVE);
        if block.is_null() {
            return;
        }
        let gap = block.cast::<u8>().align_offset(HUGE_PAGE);
        libc::madvise(block.byte_add(gap), RESERVE - HUGE_PAGE, libc::MADV_HUGEPAGE);
        // Keeping just the gap, untouched, makes later allocations start at the first huge page.
        std::hint::black_box(libc::realloc(block, gap + 1));
    }
}

/// Gives freed memory back to the system. Each thread's heap otherwise stays at its own peak, and
/// together they can pass a limit that the live tables keep to.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
pub(crate) fn trim() {
    // SAFETY: It takes the allocator's locks, and touches only free pages.
    unsafe { libc::malloc_trim(0) };
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(crate) fn prepare(_: bool) {}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(crate) fn trim() {}
