//! The shortest filter that parts a channel from its image.

use std::f64::consts::{PI, TAU};

use firstpath_model::phy::Iq;
use firstpath_model::{Complex, SAMPLE_RATE_HZ};

type C64 = Complex<f64>;

/// A shorter filter lets so much noise through that lanes on its output accept later.
const LEAST_HALF_S: f64 = 0.5e-9;
/// A longer one gains little, as the image then overlaps the pulse's own skirts.
const MOST_HALF_S: f64 = 1.5e-9;
/// The share of its power that the image may keep: -33 dB, so that the image of an echo 25 dB over
/// the first path is well under that path.
const WANTED_IMAGE: f64 = 5e-4;
/// What the image and the noise count for against the pulse's own distortion.
const IMAGE_WEIGHT: f64 = 30.0;
const NOISE_PER_HZ: f64 = 1e-10;

/// An odd number of taps for real samples, earliest first. Their sum, turned back by the carrier's
/// phase at the middle one, is the complex signal there.
pub(super) fn design(centre_hz: f64, rate_hz: f64) -> Vec<Iq> {
    let radians = TAU * (centre_hz / rate_hz).fract();
    let pulse = |lag: i32| autocorrelation(f64::from(lag) * SAMPLE_RATE_HZ / rate_hz);
    let image = |lag: i32| C64::from_polar(pulse(lag), 2.0 * radians * f64::from(lag));
    let covariance = |lag: i32| {
        let noise = if lag == 0 { NOISE_PER_HZ * rate_hz } else { 0.0 };
        pulse(lag) + IMAGE_WEIGHT * image(lag) + noise
    };

    let mut half = (LEAST_HALF_S * rate_hz).ceil() as i32;
    loop {
        // Least squares. The taps are conjugate-symmetric, so no frequency is delayed.
        let places = || -half..=half;
        let equation = |row: i32| {
            places().map(|column| covariance(row - column)).chain([pulse(row).into()]).collect()
        };
        let taps = solve(places().map(equation).collect());
        let power = |of: &dyn Fn(i32) -> C64| -> f64 {
            let all = || places().zip(&taps);
            let terms = all().flat_map(|(a, x)| all().map(move |(b, y)| x.conj() * of(a - b) * y));
            terms.map(|term| term.re).sum()
        };
        let is_clean = power(&image) <= WANTED_IMAGE * power(&|lag| pulse(lag).into());
        if is_clean || f64::from(half) >= MOST_HALF_S * rate_hz {
            let mixed = |(place, tap): (i32, C64)| tap * C64::cis(-radians * f64::from(place));
            let taps = places().zip(taps).map(mixed);
            return taps.map(|tap| Iq::new(tap.re as f32, tap.im as f32) * 2.0).collect();
        }
        half += 1;
    }
}

/// The pulse's: a raised cosine of roll-off 0.5. `lag` is in the core's samples.
fn autocorrelation(lag: f64) -> f64 {
    // The formula is 0/0 at 0 and at 2 samples; a nudge gives its limit there.
    let chips = (lag.abs() + 1e-6) / 2.0;
    (PI * chips).sin() / (PI * chips) * (PI * chips / 2.0).cos() / (1.0 - chips * chips)
}

/// Gauss-Jordan elimination, with the wanted values last in each row. Covariances need no pivoting.
fn solve(mut rows: Vec<Vec<C64>>) -> Vec<C64> {
    for pivot in 0..rows.len() {
        let unit = Vec::from_iter(rows[pivot].iter().map(|cell| cell / rows[pivot][pivot]));
        for row in &mut rows {
            let factor = row[pivot];
            row.iter_mut().zip(&unit).for_each(|(cell, above)| *cell -= factor * above);
        }
        rows[pivot] = unit;
    }
    rows.iter().map(|row| row[row.len() - 1]).collect()
}
