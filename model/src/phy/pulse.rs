//! The precursor-free pulse: a root raised cosine of roll-off 0.5, cut to +-4 chips and made
//! minimum-phase. It starts at time 0 and its peak is 1.

use std::f64::consts::PI;
use std::sync::LazyLock;

use rustfft::algorithm::Radix4;
use rustfft::{Fft, FftDirection};

use crate::Complex;

/// The pulse is 0 from here on.
pub const LENGTH_SAMPLES: usize = 16;

/// When the pulse peaks: 2.4 ns.
pub const PEAK_SAMPLES: f64 = 2.4;

const POINTS_PER_SAMPLE: usize = 16;
const POINTS: usize = LENGTH_SAMPLES * POINTS_PER_SAMPLE + 1;

static TABLE: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let chips = |point| (point as f64 - (POINTS / 2) as f64) / (2 * POINTS_PER_SAMPLE) as f64;
    let table = minimum_phase((0..POINTS).map(|point| root_raised_cosine(chips(point))));
    let peak = interpolate(&table, PEAK_SAMPLES);
    table.iter().map(|value| value / peak).collect()
});

/// The pulse at any time, in samples from its start. Before its start it is exactly 0.
pub fn at(time_samples: f64) -> f64 {
    let inside = (0.0..LENGTH_SAMPLES as f64).contains(&time_samples);
    if inside { interpolate(&TABLE, time_samples) } else { 0.0 }
}

fn root_raised_cosine(chips: f64) -> f64 {
    const ROLL_OFF: f64 = 0.5;
    // The formula is 0/0 at 0 and at half a chip; a nudge gives its limit there.
    let t = chips + 1e-7;
    let top =
        (PI * t * (1.0 - ROLL_OFF)).sin() + 4.0 * ROLL_OFF * t * (PI * t * (1.0 + ROLL_OFF)).cos();
    top / (PI * t * (1.0 - (4.0 * ROLL_OFF * t).powi(2)))
}

/// Keeps the magnitude spectrum, and folds the cepstrum on to positive times.
fn minimum_phase(points: impl Iterator<Item = f64>) -> Vec<f64> {
    const SIZE: usize = 1 << 15;
    // A planner would have every algorithm compiled for f64, for this one use.
    let [forward, inverse] = [FftDirection::Forward, FftDirection::Inverse]
        .map(|direction| Radix4::new(SIZE, direction));
    let mut data: Vec<Complex<f64>> = points.map(Complex::from).collect();
    data.resize(SIZE, Complex::ZERO);
    forward.process(&mut data);
    data.iter_mut().for_each(|bin| *bin = bin.norm().max(1e-9).ln().into());
    inverse.process(&mut data);
    for (time, value) in data.iter_mut().enumerate() {
        let fold = 1 + usize::from(time % (SIZE / 2) != 0);
        *value *= if time > SIZE / 2 { 0.0 } else { fold as f64 / SIZE as f64 };
    }
    forward.process(&mut data);
    data.iter_mut().for_each(|bin| *bin = bin.exp());
    inverse.process(&mut data);
    data[..POINTS].iter().map(|value| value.re).collect()
}

/// A Catmull-Rom cubic through the table's points.
fn interpolate(table: &[f64], time_samples: f64) -> f64 {
    let position = time_samples * POINTS_PER_SAMPLE as f64;
    let index = position as usize;
    let u = position - index as f64;
    let point = |i: usize| table.get((index + i).wrapping_sub(1)).copied().unwrap_or(0.0);
    let [a, b, c, d] = [0, 1, 2, 3].map(point);
    b + 0.5 * u * (c - a + u * (2.0 * a - 5.0 * b + 4.0 * c - d + u * (3.0 * (b - c) + d - a)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pulse_has_its_reference_samples() {
        for (time, expected) in [0.01, 0.33, 0.92, 0.80, -0.03, -0.28].into_iter().enumerate() {
            let value = at(time as f64);
            assert!((value - expected).abs() < 0.006, "sample {time} is {value}");
        }
        assert_eq!(at(-1e-9), 0.0);
    }

    #[test]
    fn the_peak_is_where_the_constant_says() {
        let times = (0..1600).map(|step| f64::from(step) / 100.0);
        let peak = times.max_by(|&a, &b| at(a).total_cmp(&at(b))).unwrap();
        assert!((peak - PEAK_SAMPLES).abs() < 0.015, "{peak}");
    }
}
