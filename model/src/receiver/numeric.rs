//! The small sums and searches that several stages share.

use std::f64::consts::{PI, TAU};

use crate::Complex;
use crate::phy::Iq;

pub(super) type C64 = Complex<f64>;

pub(super) fn widen(sample: Iq) -> C64 {
    C64::new(sample.re.into(), sample.im.into())
}

pub(super) fn narrow(value: C64) -> Iq {
    Iq::new(value.re as f32, value.im as f32)
}

pub(super) fn energy(values: &[C64]) -> f64 {
    values.iter().map(C64::norm_sqr).sum()
}

/// The Fourier transform of `values` at one frequency, in cycles from one value to the next.
pub(super) fn spectrum_at(values: &[C64], cycles: f64) -> C64 {
    // Horner's rule waits for each product, so four runs of it go side by side.
    let turn = C64::cis(-TAU * cycles);
    let ((blocks, rest), leap) = (values.as_chunks::<4>(), (turn * turn) * (turn * turn));
    let mut sums = [C64::ZERO; 4];
    sums[..rest.len()].copy_from_slice(rest);
    for block in blocks.iter().rev() {
        sums = std::array::from_fn(|run| sums[run] * leap + block[run]);
    }
    (sums[0] + sums[1] * turn) + (sums[2] + sums[3] * turn) * (turn * turn)
}

/// The place and height of the top of `curve` within `reach` of 0. No hill is narrower than `step`.
pub(super) fn summit(curve: impl Fn(f64) -> f64, reach: f64, mut step: f64) -> (f64, f64) {
    let mut best = (0.0, curve(0.0));
    let mut steps = (reach / step).ceil() as i32;
    for _ in 0..12 {
        let centre = best.0;
        for place in (-steps..=steps).filter(|&i| i != 0).map(|i| centre + f64::from(i) * step) {
            let height = curve(place);
            if height > best.1 {
                best = (place, height);
            }
        }
        (steps, step) = (1, step / 2.0);
    }
    best
}

/// The frequency within `reach` cycles of 0 at which `values` add up best, and that sum's power.
pub(super) fn strongest_tone(values: &[C64], reach: f64) -> (f64, f64) {
    summit(|cycles| spectrum_at(values, cycles).norm_sqr(), reach, 0.25 / values.len() as f64)
}

/// The value that `fraction` of `values` lie under.
pub(super) fn quantile(values: impl Iterator<Item = f64>, fraction: f64) -> f64 {
    let mut values: Vec<_> = values.collect();
    let rank = (values.len() as f64 * fraction) as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// The index of the largest of `values`.
pub(super) fn argmax(values: impl Iterator<Item = f64>) -> usize {
    values.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0)
}

/// The magnitude of the pulse's spectrum, a root raised cosine, at `cycles` a sample.
pub(super) fn pulse_spectrum(cycles: f64) -> f64 {
    (2.0 * PI * (cycles.abs() - 0.125).clamp(0.0, 0.25)).cos()
}
