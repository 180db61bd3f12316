//! Asks for memory ahead of its use. The tiles of a piece lie all over a table, and waiting for
//! each in turn takes longer than reading it.

/// It does nothing on processors other than x86-64.
#[derive(Clone, Copy)]
pub(in crate::contract) struct Prefetcher(
    #[cfg(target_arch = "x86_64")] Option<pulp::core_arch::x86::Sse>,
);

impl Prefetcher {
    #[inline]
    pub(in crate::contract) fn new() -> Self {
        Prefetcher(
            #[cfg(target_arch = "x86_64")]
            pulp::core_arch::x86::Sse::try_new(),
        )
    }

    /// Asks for the cache line of one item.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub(in crate::contract) fn fetch<T>(self, items: &[T], item: u32) {
        #[cfg(target_arch = "x86_64")]
        if let Some(sse) = self.0 {
            let address = items.as_ptr().wrapping_add(item as usize).cast();
            sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
        }
    }
}
