//! The lane in AVX-512, 16 pulses to a vector.
//!
//! Five signs have 32 patterns, so what five taps add to 16 pulses is one permutation of a table
//! that two registers hold.

use std::arch::x86_64::*;
use std::array;

use super::Tally;
use super::fast::Picks;
use crate::{CoreParams, LaneSettings, Sample, StsLayout};

const WIDTH: usize = 16;
/// Vectors that pass each table together. A run divides every segment.
const RUN: usize = 8;
const GROUP_TAPS: usize = 5;
const MOST_GROUPS: usize = FIRST_PULSES.div_ceil(GROUP_TAPS);
/// Zeros before a segment's signs, for the furthest group's window.
const LEAD_BYTES: usize = 16;
/// The pulses of a segment that some tap reaches back beyond.
const FIRST_PULSES: usize = 64;

/// For each bit of an index, the indices in which it is set.
const BIT_IS_SET: [u32; GROUP_TAPS] =
    [0xaaaa_aaaa, 0xcccc_cccc, 0xf0f0_f0f0, 0xff00_ff00, 0xffff_0000];

const _: () = assert!(CoreParams::TEST_INTERVAL_PULSES as usize == 2 * WIDTH);

/// Five taps in a row.
#[derive(Clone, Copy)]
struct Group {
    /// What each pattern of signs takes from the product. Bit 0 is the earliest sign, and 1 is -1.
    table: [__m512i; 2],
    /// The byte that holds the earliest sign of a segment's first pulse, and each lane's bit from there.
    byte: usize,
    shifts: __m512i,
}

#[inline]
#[target_feature(enable = "avx512f")]
fn vector(fields: [i32; WIDTH]) -> __m512i {
    // SAFETY: both are 64 bytes, of any value.
    unsafe { std::mem::transmute(fields) }
}

/// Fills the first of `room`, as aligned memory is slow to allocate. `taps[z]` is the weighted tap z,
/// from 0, which is 0.
#[target_feature(enable = "avx512f")]
fn groups<'a>(taps: &[i64], room: &'a mut [Group; MOST_GROUPS]) -> &'a [Group] {
    let group = |(index, taps): (usize, &[i64])| {
        let mut table = [_mm512_setzero_si512(); 2];
        for (&tap, bit) in taps.iter().zip((0..GROUP_TAPS).rev()) {
            let negative = BIT_IS_SET[bit];
            let (tap, masks) = (_mm512_set1_epi32(tap as i32), [negative, negative >> WIDTH]);
            for (half, mask) in table.iter_mut().zip(masks) {
                *half =
                    _mm512_mask_add_epi32(_mm512_sub_epi32(*half, tap), mask as u16, *half, tap);
            }
        }
        let bit = 8 * LEAD_BYTES - GROUP_TAPS * (index + 1);
        Group {
            table,
            byte: bit / 8,
            shifts: vector(array::from_fn(|lane| (bit % 8 + lane) as i32)),
        }
    };
    let groups = taps[1..].chunks(GROUP_TAPS).enumerate();
    let mut count = 0;
    for taps in groups.filter(|(_, taps)| taps.iter().any(|&tap| tap != 0)) {
        room[count] = group(taps);
        count += 1;
    }
    &room[..count]
}

/// Fills `signs` after its lead, the earliest in each byte's low bit. False for a stray polarity.
#[target_feature(enable = "avx512f,avx512bw")]
fn pack(polarities: &[i8], signs: &mut [u8]) -> bool {
    let mut strays = 0;
    for (bytes, polarities) in
        signs[LEAD_BYTES..].as_chunks_mut().0.iter_mut().zip(polarities.as_chunks::<64>().0)
    {
        // SAFETY: there are 64 bytes to read.
        let polarities = unsafe { _mm512_loadu_epi8(polarities.as_ptr()) };
        strays |= _mm512_cmpneq_epi8_mask(_mm512_abs_epi8(polarities), _mm512_set1_epi8(1));
        *bytes = _mm512_movepi8_mask(polarities).to_le_bytes();
    }
    strays == 0
}

/// Every `STRIDE`th sample, Q over I. Each load starts one sample sooner than the last would have,
/// so that its picks fall in lanes of their own. A gather is slower.
#[inline]
#[target_feature(enable = "avx512f")]
fn pick<const STRIDE: usize>(samples: &[Sample]) -> __m512i {
    let (samples, mut loads) =
        (&samples[..(WIDTH - 1) * STRIDE + 1], [_mm512_setzero_si512(); STRIDE]);
    for (index, load) in loads.iter_mut().enumerate() {
        // SAFETY: a sample is two `i16`, and there are 16 to read.
        *load =
            unsafe { _mm512_loadu_epi32(samples[(WIDTH - 1) * index..][..WIDTH].as_ptr().cast()) };
    }
    for (bit, &is_set) in BIT_IS_SET.iter().enumerate().take(STRIDE.ilog2() as usize) {
        for index in 0..STRIDE >> (bit + 1) {
            loads[index] =
                _mm512_mask_blend_epi32(is_set as u16, loads[2 * index], loads[2 * index + 1]);
        }
    }
    let picked = loads[0];
    let order = _mm512_setr_epi32(0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15);
    if STRIDE == 8 { _mm512_permutexvar_epi32(order, picked) } else { picked }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn totals([metric, energy]: [__m512i; 2]) -> [i32; 2] {
    [_mm512_reduce_add_epi32(metric), _mm512_reduce_add_epi32(energy)]
}

/// As the portable sums, for a product that fits 32 bits. `STRIDE` is that of `picks`: 1, 8 or 16.
#[target_feature(enable = "avx512f,avx512bw")]
pub(super) fn sums<const STRIDE: usize>(
    core: &CoreParams,
    layout: &StsLayout,
    settings: &LaneSettings,
    taps: &[i64],
    polarities: &[i8],
    picks: Picks,
) -> Option<Tally> {
    let zero = _mm512_setzero_si512();
    let mut room = [Group { table: [zero; 2], byte: 0, shifts: zero }; MOST_GROUPS];
    let groups = groups(taps, &mut room);
    // The lead's zeros count as +1, so the first pulses get back what those take.
    let (mut refunds, mut refund) = ([[0; WIDTH]; FIRST_PULSES / WIDTH], 0);
    for (pulse, &tap) in taps[1..].iter().enumerate().rev() {
        refund += tap as i32;
        refunds[pulse / WIDTH][pulse % WIDTH] = refund;
    }
    let weight = _mm512_set1_epi32(settings.weight.im << 16 | settings.weight.re & 0xffff);
    let fraction_bits = _mm512_set1_epi32(core.cancel_frac_bits as i32);
    let [low, high] = [-1, 1].map(|sign| _mm512_set1_epi16(sign * core.clamp_limit() as i16));
    // Clamping to -1..=1 and setting the low bit is the sign limiter.
    let (shift, odd) = if core.is_sign() { (0, 1) } else { (settings.shift as i32, 0) };
    let (shift, odd) = (_mm512_set1_epi32(shift), _mm512_set1_epi16(odd));
    let (ones, in_order) = (_mm512_set1_epi16(1), _mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7));
    let half_range = _mm512_set1_epi16((1 << (core.sample_bits - 1)) as i16);

    let (mut tally, mut sample_bits) = (Tally::default(), zero);
    let pulses = layout.pulses_per_segment();
    let mut signs = vec![0; LEAD_BYTES + pulses / 8 + size_of::<i32>()];
    for (segment, polarities) in polarities.chunks(pulses).enumerate() {
        pack(polarities, &mut signs).then_some(())?;
        // The metric and the energy. A segment's is under 2^15 x 127^2, which fits.
        let (mut sums, mut summed) = ([zero; 2], 0);
        for first in (0..pulses).step_by(RUN * WIDTH) {
            let samples = &picks.samples[segment * picks.segment_stride + first * STRIDE..];
            let samples = &samples[..(RUN * WIDTH - 1) * STRIDE + 1];
            let mut products = [zero; RUN];
            for (index, product) in products.iter_mut().enumerate() {
                let both = pick::<STRIDE>(&samples[index * WIDTH * STRIDE..]);
                sample_bits = _mm512_or_si512(sample_bits, _mm512_add_epi16(both, half_range));
                *product = _mm512_sllv_epi32(_mm512_madd_epi16(both, weight), fraction_bits);
                if first == 0 && index < refunds.len() {
                    *product = _mm512_add_epi32(*product, vector(refunds[index]));
                }
            }
            for &Group { table, byte, shifts } in groups {
                let bytes = &signs[byte + first / 8..][..2 * RUN + 2];
                for (index, product) in products.iter_mut().enumerate() {
                    // SAFETY: the slice has 4 bytes from there.
                    let window =
                        unsafe { bytes[2 * index..].as_ptr().cast::<i32>().read_unaligned() };
                    let patterns = _mm512_rorv_epi32(_mm512_set1_epi32(window), shifts);
                    let taken = _mm512_permutex2var_epi32(table[0], patterns, table[1]);
                    *product = _mm512_add_epi32(*product, taken);
                }
            }

            // From here x has 16 bits, so a vector is one interval of the sequential test.
            let negatives = signs[LEAD_BYTES + first / 8..][..2 * RUN].as_chunks().0;
            let mut terms = [[zero; 2]; RUN / 2];
            for (index, terms) in terms.iter_mut().enumerate() {
                let earlier = _mm512_srav_epi32(products[2 * index], shift);
                let later = _mm512_srav_epi32(products[2 * index + 1], shift);
                let x = _mm512_permutexvar_epi64(in_order, _mm512_packs_epi32(earlier, later));
                let x = _mm512_or_si512(_mm512_min_epi16(_mm512_max_epi16(x, low), high), odd);
                let signed =
                    _mm512_mask_sub_epi16(x, u32::from_le_bytes(negatives[index]), zero, x);
                *terms = [_mm512_madd_epi16(signed, ones), _mm512_madd_epi16(x, x)];
            }
            let is_testing = tally.is_testing(core);
            for [metric, energy] in terms {
                if is_testing {
                    tally.add(core, settings, 2 * WIDTH as u32, totals([metric, energy]));
                } else {
                    sums = [_mm512_add_epi32(sums[0], metric), _mm512_add_epi32(sums[1], energy)];
                    summed += 2 * WIDTH as u32;
                }
            }
        }
        if summed > 0 {
            tally.add(core, settings, summed, totals(sums));
        }
    }
    let too_high = _mm512_set1_epi16((-1 << core.sample_bits) as i16);
    (_mm512_test_epi16_mask(sample_bits, too_high) == 0).then_some(tally)
}
