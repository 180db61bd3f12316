//! Asks for memory ahead of its use. The tiles of a group lie all over a table, and waiting for
//! each in turn takes longer than unpacking it.

/// It does nothing on processors other than x86-64.
#[derive(Clone, Copy)]
pub(super) struct Prefetcher(#[cfg(target_arch = "x86_64")] Option<pulp::core_arch::x86::Sse>);

impl Prefetcher {
    #[inline]
    pub(super) fn new() -> Self {
        Prefetcher(
            #[cfg(target_arch = "x86_64")]
            pulp::core_arch::x86::Sse::try_new(),
        )
    }

    /// Asks for so many cache `lines` from item `start` on. They may reach past the `items`.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub(super) fn fetch<T>(self, items: &[T], start: u32, lines: usize) {
        #[cfg(target_arch = "x86_64")]
        if let Some(sse) = self.0 {
            let first = items.as_ptr().wrapping_add(start as usize).cast::<i8>();
            for line in 0..lines {
                sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
                    first.wrapping_add(64 * line),
                );
            }
        }
    }
}
