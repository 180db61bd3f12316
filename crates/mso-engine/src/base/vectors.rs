//! The choice of vector instructions at run time.

/// Does `work` with AVX2 if this processor has it. It is compiled both ways, as far as what it calls is inlined.
#[inline(always)]
pub(crate) fn with_vectors<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if let Some(simd) = pulp::x86::V3::try_new() {
        return simd.vectorize(work);
    }
    work()
}
