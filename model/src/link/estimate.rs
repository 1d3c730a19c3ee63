//! Channel estimates from SYNC and from the STS.
//!
//! A lane reads one sample in every M, so each estimate covers the taps of one such phase.

use super::{MAX_TAPS, STS_TAPS};
use crate::lane::simd;
use crate::phy::{Adc, Iq, Noise, Preamble};
use crate::receiver::channel::Channel;
use crate::{Complex, StsLayout};

/// Where the receiver's channel estimate comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimator {
    /// The true response to SYNC, a forged one included, and the true noise power.
    Exact,
    /// The whole receiver's own estimator, on a simulated SYNC whose timing is known.
    Sync,
    /// Plain correlation with the STS. It voids the bound.
    Correlation,
    /// Least squares on the STS, the paper's Proposition 1. It voids the bound.
    LeastSquares,
}

impl Estimator {
    /// Whether the estimate depends on the STS, which the proof forbids.
    pub fn reads_sts(self) -> bool {
        matches!(self, Self::Correlation | Self::LeastSquares)
    }
}

pub(super) struct Estimate {
    /// Indexed by tap. Other phases may be left 0.
    pub taps: Vec<Complex<f64>>,
    pub noise_power: f64,
    /// The variance of one tap.
    pub error_power: f64,
    /// What an estimate from SYNC was read from.
    pub sync: Option<Channel>,
}

impl Estimate {
    /// Keeps the lane's own `tap`, and those that the whole receiver would cancel.
    pub fn drop_noise(&mut self, tap: usize) {
        let Some(channel) = &self.sync else { return };
        for (index, value) in self.taps.iter_mut().enumerate().skip(tap % GRID).step_by(GRID) {
            if index != tap && !channel.is_worth_cancelling(*value) {
                *value = Complex::ZERO;
            }
        }
    }
}

pub(super) fn widen(value: Iq) -> Complex<f64> {
    Complex::new(value.re.into(), value.im.into())
}

pub(super) fn narrow(value: Complex<f64>) -> Iq {
    Iq::new(value.re as f32, value.im as f32)
}

/// What `adc` makes of `waveform`, at the scale of its input.
pub(super) fn quantise(waveform: &mut [Iq], adc: Adc) {
    let step = adc.gain().recip() as f32;
    simd::widest(
        #[inline(always)]
        || {
            for value in waveform {
                let sample = adc.convert(*value);
                *value = Iq::new(sample.re.into(), sample.im.into()) * step;
            }
        },
    );
}

/// Every code's pulses, and both PRFs', lie on a grid of this many samples.
pub(super) const GRID: usize = 8;

/// Receives each SYNC symbol through `response` with its own noise, and gives their mean to the
/// whole receiver's estimator.
pub(super) fn from_sync(
    preamble: &Preamble,
    response: &[Complex<f64>],
    phase: usize,
    (mut noise, noise_power): (Noise, f64),
    adc: Option<Adc>,
) -> Estimate {
    let period = preamble.code().symbol_samples() / GRID;
    let code: Vec<_> = preamble.code().pulses().map(|(t, s)| (t / GRID, f32::from(s))).collect();
    let mut twice = vec![Iq::ZERO; 2 * period];
    let echoes: Vec<_> = response.iter().skip(phase).step_by(GRID).map(|&g| narrow(g)).collect();
    for &(time, polarity) in &code {
        twice[time..].iter_mut().zip(&echoes).for_each(|(sum, g)| *sum += g * polarity);
    }
    let clean: Vec<_> = twice.iter().zip(&twice[period..]).map(|(a, b)| a + b).collect();

    let symbols = preamble.sync_symbols() as usize;
    let (mut symbol, mut folded) = (clean.clone(), vec![Complex::ZERO; period]);
    let share = (symbols as f64).recip();
    for _ in 0..symbols {
        symbol.copy_from_slice(&clean);
        noise.add(&mut symbol, noise_power);
        adc.into_iter().for_each(|adc| quantise(&mut symbol, adc));
        folded.iter_mut().zip(&symbol).for_each(|(mean, &y)| *mean += widen(y) * share);
    }
    let channel = Channel::strided(&folded, preamble.code(), symbols, GRID);
    let taps = spread_out((0..MAX_TAPS / GRID).map(|lag| channel.tap(lag as i64)), phase, GRID);
    Estimate {
        taps,
        noise_power: channel.sample_noise,
        error_power: channel.tap_noise,
        sync: Some(channel),
    }
}

fn spread_out(
    values: impl ExactSizeIterator<Item = Complex<f64>>,
    phase: usize,
    spacing: usize,
) -> Vec<Complex<f64>> {
    let mut taps = vec![Complex::ZERO; values.len() * spacing];
    taps[phase..].iter_mut().step_by(spacing).zip(values).for_each(|(tap, value)| *tap = value);
    taps
}

/// From `row`, which holds each segment's samples at `phase` and the tail that follows them.
pub(super) fn from_sts(
    layout: &StsLayout,
    polarities: &[i8],
    row: &[Iq],
    phase: usize,
    least_squares: bool,
) -> Estimate {
    let spacing = layout.prf().spacing_samples();
    let (lags, pulses) = (STS_TAPS / spacing, layout.pulses() as f64);
    let (mut cross, mut auto) = (vec![Complex::ZERO; lags], vec![0.0; lags]);
    let rows = row.chunks(row.len() / layout.segments() as usize);
    for (signs, row) in polarities.chunks(layout.pulses_per_segment()).zip(rows) {
        let pairs: Vec<_> = signs.iter().map(|&s| Iq::new(s.into(), s.into())).collect();
        for lag in 0..lags {
            cross[lag] += widen(parts_dot(&pairs, &row[lag..])) / pulses;
            auto[lag] += f64::from(parts_dot(&pairs, &pairs[lag..]).re) / pulses;
        }
    }
    let values = if least_squares { solve_toeplitz(&auto, &cross) } else { cross.clone() };
    let fitted: f64 = values.iter().zip(&cross).map(|(g, cross)| (g.conj() * cross).re).sum();
    let total = row.iter().map(|y| f64::from(y.norm_sqr())).sum::<f64>() / pulses;
    let noise_power = (total - fitted).max(total * 1e-6);
    // Plain correlation leaves every other path in each tap as noise.
    let error_power = if least_squares { noise_power } else { total } / pulses;
    Estimate {
        taps: spread_out(values.into_iter(), phase, spacing),
        noise_power,
        error_power,
        sync: None,
    }
}

/// The sum of products of the real parts, and that of the imaginary parts.
fn parts_dot(a: &[Iq], b: &[Iq]) -> Iq {
    const WIDTH: usize = 16;
    let times = |a: &Iq, b: &Iq| Iq::new(a.re * b.re, a.im * b.im);
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) =
        (a[..length].as_chunks::<WIDTH>(), b[..length].as_chunks::<WIDTH>());
    let sums = simd::widest(
        #[inline(always)]
        || {
            let mut sums = [Iq::ZERO; WIDTH];
            for (a, b) in a.iter().zip(b) {
                sums = std::array::from_fn(|i| sums[i] + times(&a[i], &b[i]));
            }
            sums
        },
    );
    a_rest.iter().zip(b_rest).map(|(a, b)| times(a, b)).chain(sums).sum()
}

/// Gaussian elimination. The matrix is positive definite and near the identity, so needs no pivot.
fn solve_toeplitz(first_row: &[f64], right: &[Complex<f64>]) -> Vec<Complex<f64>> {
    let size = right.len();
    let row = |i: usize| (0..size).map(|j| first_row[i.abs_diff(j)]).collect::<Vec<_>>();
    let mut rows: Vec<_> = (0..size).map(|i| (row(i), right[i])).collect();
    for pivot in 0..size {
        let (pivot_row, pivot_right) = rows[pivot].clone();
        for (_, (row, right)) in rows.iter_mut().enumerate().filter(|(i, _)| *i != pivot) {
            let factor = row[pivot] / pivot_row[pivot];
            row.iter_mut().zip(&pivot_row).for_each(|(value, above)| *value -= factor * above);
            *right -= pivot_right * factor;
        }
    }
    rows.iter().enumerate().map(|(i, (row, right))| right / row[i]).collect()
}
