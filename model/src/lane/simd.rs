//! Vector instructions, chosen at run time.

use std::ops::{Add, Deref, DerefMut, Mul};
use std::slice;

use crate::Complex;

/// I and Q in turn, as one row, which the compiler does not pull apart.
#[inline(always)]
pub(crate) fn parts<T>(samples: &[Complex<T>]) -> &[T] {
    // SAFETY: `Complex` is `repr(C)`, so each is two parts with no padding.
    unsafe { slice::from_raw_parts(samples.as_ptr().cast(), 2 * samples.len()) }
}

/// As [`parts`].
#[inline(always)]
pub(crate) fn parts_mut<T>(samples: &mut [Complex<T>]) -> &mut [T] {
    // SAFETY: the same.
    unsafe { slice::from_raw_parts_mut(samples.as_mut_ptr().cast(), 2 * samples.len()) }
}

/// `sums` plus `weight` times the first of `parts`. With `N` at most one vector's worth, and the sums
/// passed by value, the compiler keeps them in a register.
#[inline(always)]
pub(crate) fn add_scaled<T, const N: usize>(mut sums: [T; N], parts: &[T], weight: T) -> [T; N]
where
    T: Copy + Add<Output = T> + Mul<Output = T>,
{
    let parts = &parts[..N];
    for index in 0..N {
        sums[index] = sums[index] + parts[index] * weight;
    }
    sums
}

/// A buffer that starts on a cache line, so that no vector of it straddles two.
pub(crate) struct Aligned<T> {
    values: Vec<T>,
    start: usize,
}

impl<T: Copy + Default> Aligned<T> {
    pub fn zeros(length: usize) -> Self {
        const LINE_BYTES: usize = 64;
        let spare = LINE_BYTES / size_of::<T>();
        let mut values = vec![T::default(); length + spare];
        let start = values.as_ptr().align_offset(LINE_BYTES).min(spare);
        values.truncate(start + length);
        Self { values, start }
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values[self.start..]
    }
}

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

/// As [`widest`], with a third copy for AVX-512. It is for the few loops that the time goes in.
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
