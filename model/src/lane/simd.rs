//! Vector instructions, chosen at run time.

/// Runs `work` compiled for AVX2 where the processor has it. Only what is inlined into `work`
/// gains, so mark it and what it calls `#[inline(always)]`.
///
/// Rust never fuses or reorders floating-point steps, so both copies give the same bits.
#[inline(always)]
pub(crate) fn widest<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the processor has just been found to have AVX2.
        return unsafe { with_avx2(work) };
    }
    work()
}
