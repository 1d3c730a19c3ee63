//! Channel estimates from SYNC and from the STS.
//!
//! A lane reads one sample in every M, so each estimate covers the taps of one such phase.

use super::{MAX_TAPS, STS_TAPS};
use crate::lane::simd;
use crate::phy::{Adc, Iq, Noise, Preamble};
use crate::{Complex, StsLayout};

/// Where the receiver's channel estimate comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimator {
    /// The true response to SYNC, a forged one included, and the true noise power.
    Exact,
    /// Correlation with a simulated SYNC.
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

/// Receives each SYNC symbol through `response` with its own noise, then correlates the mean.
/// The noise power is read from how the symbols differ.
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

    // Sums are taken about the first symbol, so that a strong path does not swamp their precision.
    let (mut symbol, mut first) = (clean.clone(), Vec::new());
    let (mut sums, mut squares) = (vec![Iq::ZERO; period], vec![0.0; period]);
    for _ in 0..preamble.sync_symbols() {
        symbol.copy_from_slice(&clean);
        noise.add(&mut symbol, noise_power);
        adc.into_iter().for_each(|adc| quantise(&mut symbol, adc));
        if first.is_empty() {
            first.clone_from(&symbol);
        }
        for (((sum, square), y), first) in
            sums.iter_mut().zip(&mut squares).zip(&symbol).zip(&first)
        {
            *sum += y - first;
            *square += (y - first).norm_sqr();
        }
    }
    let symbols = preamble.sync_symbols() as f32;
    let spread: f32 = sums.iter().zip(squares).map(|(sum, sq)| sq - sum.norm_sqr() / symbols).sum();
    let noise_power = f64::from(spread.max(0.0) / (period as f32 * (symbols - 1.0)));

    let mean = sums.iter().zip(&first).map(|(sum, first)| first + sum / symbols);
    let twice: Vec<_> = mean.clone().chain(mean).collect();
    let mut lags = vec![Iq::ZERO; MAX_TAPS / GRID];
    for &(time, polarity) in &code {
        lags.iter_mut().zip(&twice[time..]).for_each(|(sum, y)| *sum += y * polarity);
    }
    let taps = spread_out(lags.iter().map(|&sum| widen(sum) / code.len() as f64), phase, GRID);
    Estimate {
        taps,
        noise_power,
        error_power: noise_power / (f64::from(symbols) * code.len() as f64),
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
    Estimate { taps: spread_out(values.into_iter(), phase, spacing), noise_power, error_power }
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
