//! The lane, arranged for vector instructions.
//!
//! The weight is folded into the cancel taps, which leaves one real filter on the polarities.
//! Integers distribute exactly, so the product is the same. `Wrapping` only removes overflow checks
//! from debug builds: the word is chosen so that no legal input wraps.

use std::num::Wrapping;
use std::ops::{Add, Mul, Shr, Sub};

use super::filter::{BLOCK, SignFilter};
use super::{LaneResult, Tally, simd};
use crate::{CoreParams, LaneSettings, Sample, StsLayout, sts};

/// Pulses in one pass. It divides every segment, and keeps the buffers in the first cache.
const CHUNK: usize = 512;

const TEST_INTERVAL: usize = CoreParams::TEST_INTERVAL_PULSES as usize;

/// Where a lane's samples lie: the first is `samples[0]`.
#[derive(Clone, Copy)]
pub(crate) struct Picks<'a> {
    pub samples: &'a [Sample],
    pub pulse_stride: usize,
    pub segment_stride: usize,
}

trait Word:
    Copy
    + Default
    + Ord
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Shr<usize, Output = Self>
{
    fn from(value: i64) -> Self;
    fn narrow(self) -> Wrapping<i32>;
}

macro_rules! words {
    ($($type:ty),*) => {$(
        impl Word for Wrapping<$type> {
            #[inline(always)]
            fn from(value: i64) -> Self {
                Self(value as $type)
            }

            #[inline(always)]
            fn narrow(self) -> Wrapping<i32> {
                Wrapping(self.0 as i32)
            }
        }
    )*};
}
words!(i32, i64);

/// `None` if a sample is out of range or a polarity is not +1 or -1. `settings` must be valid.
pub(crate) fn run(
    core: &CoreParams,
    layout: &StsLayout,
    settings: &LaneSettings,
    polarities: &[i8],
    picks: Picks,
) -> Option<LaneResult> {
    run_with(true, core, layout, settings, polarities, picks)
}

/// The same. Without `avx512`, it is what a processor that lacks that runs.
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(super) fn run_with(
    avx512: bool,
    core: &CoreParams,
    layout: &StsLayout,
    settings: &LaneSettings,
    polarities: &[i8],
    picks: Picks,
) -> Option<LaneResult> {
    let (re, im) = (i64::from(settings.weight.re), i64::from(settings.weight.im));
    let folded = settings.cancel.iter().map(|c| re * i64::from(c.re) + im * i64::from(c.im));
    let taps: Vec<i64> = [0].into_iter().chain(folded).collect();
    let largest = ((re.abs() + im.abs()) << (core.cancel_bits() - 1))
        + taps.iter().map(|tap| tap.abs()).sum::<i64>();
    let fits_32_bits = i32::try_from(largest).is_ok();
    #[cfg(target_arch = "x86_64")]
    if avx512 && fits_32_bits && simd::has_avx512() {
        let sums = match picks.pulse_stride {
            1 => super::avx512::sums::<1>,
            8 => super::avx512::sums::<8>,
            16 => super::avx512::sums::<16>,
            _ => return None,
        };
        // SAFETY: the processor has just been found to have AVX-512.
        let tally = unsafe { sums(core, layout, settings, &taps, polarities, picks) }?;
        return Some(tally.result(core, settings));
    }
    let tally = simd::widest(
        #[inline(always)]
        || match fits_32_bits {
            true => sums::<Wrapping<i32>>(core, layout, settings, &taps, polarities, picks),
            false => sums::<Wrapping<i64>>(core, layout, settings, &taps, polarities, picks),
        },
    )?;
    Some(tally.result(core, settings))
}

#[inline(always)]
fn sums<T: Word>(
    core: &CoreParams,
    layout: &StsLayout,
    settings: &LaneSettings,
    taps: &[i64],
    polarities: &[i8],
    picks: Picks,
) -> Option<Tally> {
    let filter = SignFilter::new(&taps.iter().map(|&tap| T::from(tap)).collect::<Vec<_>>());
    let [re, im] = [settings.weight.re, settings.weight.im]
        .map(|part| T::from(i64::from(part) << core.cancel_frac_bits));
    let [low, high] = [-1, 1].map(|sign| T::from(sign * i64::from(core.clamp_limit())));
    // Clamping to -1..=1 and setting the low bit is the sign limiter.
    let (shift, odd) = if core.is_sign() { (0, 1) } else { (settings.shift as usize, 0) };
    let half_range = Wrapping(1 << (core.sample_bits - 1));

    let (mut tally, mut sample_bits) = (Tally::default(), Wrapping(0));
    let (mut picked, mut echoes) = ([0; CHUNK], [T::default(); CHUNK]);
    for (segment, polarities) in polarities.chunks(layout.pulses_per_segment()).enumerate() {
        let signs = sts::pack(polarities)?;
        for (chunk, polarities) in polarities.as_chunks::<CHUNK>().0.iter().enumerate() {
            let first = segment * picks.segment_stride + chunk * CHUNK * picks.pulse_stride;
            match picks.pulse_stride {
                1 => gather::<1>(&picks.samples[first..], &mut picked),
                8 => gather::<8>(&picks.samples[first..], &mut picked),
                16 => gather::<16>(&picks.samples[first..], &mut picked),
                _ => return None,
            }
            filter.apply(&signs, chunk * CHUNK / BLOCK, &mut echoes);
            let step = if tally.is_testing(core) { TEST_INTERVAL } else { CHUNK };
            let runs = picked.chunks(step).zip(echoes.chunks(step)).zip(polarities.chunks(step));
            for ((picked, echoes), polarities) in runs {
                let (mut metric, mut energy) = (Wrapping(0), Wrapping(0));
                for ((&both, &echo), &polarity) in picked.iter().zip(echoes).zip(polarities) {
                    let (y_re, y_im) =
                        (T::from((both as i16).into()), T::from((both >> 16).into()));
                    sample_bits |= (y_re.narrow() + half_range) | (y_im.narrow() + half_range);
                    let product = re * y_re + im * y_im - echo;
                    let x = (product >> shift).max(low).min(high).narrow() | Wrapping(odd);
                    metric += x * Wrapping(i32::from(polarity));
                    energy += x * x;
                }
                tally.add(core, settings, step as u32, [metric.0, energy.0]);
            }
        }
    }
    (sample_bits.0 >> core.sample_bits == 0).then_some(tally)
}

/// Q over I in one word. Joined by shifts, the halves would be loaded one by one.
#[inline(always)]
fn gather<const STRIDE: usize>(samples: &[Sample], picked: &mut [i32; CHUNK]) {
    let samples = &samples[..(CHUNK - 1) * STRIDE + 1];
    for (pulse, pick) in picked.iter_mut().enumerate() {
        // SAFETY: `Complex` is `repr(C)`, so a sample is two `i16` with no padding.
        let word = unsafe { std::mem::transmute::<Sample, i32>(samples[pulse * STRIDE]) };
        *pick = if cfg!(target_endian = "little") { word } else { word.rotate_left(16) };
    }
}
