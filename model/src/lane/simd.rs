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

/// Whether the processor has the parts of AVX-512 that we use.
#[cfg(target_arch = "x86_64")]
pub(crate) fn has_avx512() -> bool {
    is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
}

/// As [`widest`], with a third copy for AVX-512. It is for the few loops that a trial's time goes in.
#[inline(always)]
pub(crate) fn up_to_avx512<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if has_avx512() {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
        fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the processor has just been found to have these.
        return unsafe { with_avx512(work) };
    }
    widest(work)
}
