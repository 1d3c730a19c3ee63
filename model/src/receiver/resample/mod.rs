//! From the recording's samples to the sender's: rate, clock drift and carrier offset in one step.

mod comb;
mod run;

pub(super) use comb::Comb;

use std::f64::consts::{PI, TAU};

use super::numeric::{C64, narrow};
use crate::SAMPLE_RATE_HZ;
use crate::phy::Iq;

const TAPS: usize = 16;
const PHASES: usize = 128;
const FRACTION_BITS: u32 = 32;
const ONE: f64 = (1u64 << FRACTION_BITS) as f64;

/// Each weight twice, for I and for Q. No vector of them straddles two cache lines.
#[repr(align(64))]
struct Row([[f32; 2]; TAPS]);

/// A least-squares interpolator that looks mostly back. Each sample that it looks ahead is one
/// that an attacker could use, so a symmetric filter would cost metres of headroom.
pub(super) struct Interpolator {
    /// For each phase, `blocks` of these.
    rows: Vec<Row>,
    /// The filter spans at least 8 of the core's samples, however fast the recording is.
    blocks: usize,
    look_ahead: usize,
    rate_hz: f64,
}

impl Interpolator {
    pub fn new(rate_hz: f64) -> Self {
        let ratio = rate_hz / SAMPLE_RATE_HZ;
        let look_ahead = ((3.0 * ratio).round() as usize).max(2);
        let blocks = (ratio / 2.01).ceil() as usize;
        let taps = || 0..blocks * TAPS;
        let covariance = |lag: f64| pulse_autocorrelation(lag / ratio);
        let place =
            |phase| (taps().end - 1 - look_ahead) as f64 + (phase as f64 + 0.5) / PHASES as f64;
        // The taps' covariances, and to their right what each phase wants of them.
        let equation = |row: usize| {
            let noise = move |column| if row == column { 1e-4 } else { 0.0 };
            let left = taps().map(|column| covariance(row as f64 - column as f64) + noise(column));
            left.chain((0..PHASES).map(|phase| covariance(place(phase) - row as f64))).collect()
        };
        let solved = solve(taps().map(equation).collect());
        let rows = (0..PHASES * blocks).map(|row| {
            let (phase, first) = (row / blocks, row % blocks * TAPS);
            Row(std::array::from_fn(|tap| [solved[first + tap][taps().end + phase] as f32; 2]))
        });
        Self { rows: rows.collect(), blocks, look_ahead, rate_hz }
    }

    /// No output depends on a sample that is later than its own time by more than this.
    pub fn look_ahead_ns(&self) -> f64 {
        self.look_ahead as f64 / self.rate_hz * 1e9
    }
}

/// A raised cosine, with a weak wider band for the pulses of real radios. `lag` is in samples.
fn pulse_autocorrelation(lag: f64) -> f64 {
    // The formula is 0/0 at 0 and at 2 samples; a nudge gives its limit there.
    let lag = lag.abs() + 1e-6;
    let sinc = |x: f64| (PI * x).sin() / (PI * x);
    sinc(lag / 2.0) * (PI * lag / 4.0).cos() / (1.0 - lag * lag / 4.0) + 0.002 * sinc(0.85 * lag)
}

/// Gauss-Jordan elimination. A covariance matrix needs no pivoting.
fn solve(mut equations: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    for pivot in 0..equations.len() {
        let scale = equations[pivot][pivot];
        let unit: Vec<_> = equations[pivot].iter().map(|cell| cell / scale).collect();
        for row in &mut equations {
            let factor = row[pivot];
            row.iter_mut().zip(&unit).for_each(|(cell, above)| *cell -= factor * above);
        }
        equations[pivot] = unit;
    }
    equations
}

/// The part of the recording that a stage may see. Anything else reads as 0.
#[derive(Clone, Copy)]
pub(super) struct Span<'a> {
    pub samples: &'a [Iq],
    /// The place of `samples[0]` in the recording.
    pub start: u64,
    pub interpolator: &'a Interpolator,
}

impl Span<'_> {
    pub fn end(&self) -> u64 {
        self.start + self.samples.len() as u64
    }

    /// A position as [`Self::at`] takes it: from `start`, in fixed point.
    fn place(&self, position: f64) -> i64 {
        ((position - self.start as f64) * ONE).floor() as i64
    }

    #[inline(always)]
    fn at(&self, place: i64) -> Iq {
        let Interpolator { rows, blocks, look_ahead, .. } = self.interpolator;
        let row = (place >> (FRACTION_BITS - PHASES.ilog2())) as usize % PHASES * blocks;
        let first =
            ((place >> FRACTION_BITS) as usize).wrapping_sub(blocks * TAPS - 1 - look_ahead);
        match blocks {
            1 => self.block(first, &rows[row]),
            _ => self.blocks(first, &rows[row..row + blocks]),
        }
    }

    // Out of line, so that the usual rates keep a tight loop.
    #[inline(never)]
    fn blocks(&self, first: usize, rows: &[Row]) -> Iq {
        let block = |(index, weights)| self.block(first.wrapping_add(index * TAPS), weights);
        rows.iter().enumerate().map(block).sum()
    }

    #[inline(always)]
    fn block(&self, first: usize, Row(weights): &Row) -> Iq {
        match self.samples.get(first..).and_then(<[Iq]>::first_chunk) {
            Some(samples) => dot(samples, weights),
            None => self.at_edge(first, weights),
        }
    }

    #[cold]
    fn at_edge(&self, first: usize, weights: &[[f32; 2]; TAPS]) -> Iq {
        let sample = |tap| self.samples.get(first.wrapping_add(tap)).copied();
        dot(&std::array::from_fn(|tap| sample(tap).unwrap_or_default()), weights)
    }
}

#[inline(always)]
fn dot(samples: &[Iq; TAPS], weights: &[[f32; 2]; TAPS]) -> Iq {
    // Four sums side by side, so that the compiler uses vectors.
    let mut sums = [0.0f32; 4];
    for ([a, b], [u, v]) in samples.as_chunks().0.iter().zip(weights.as_chunks().0) {
        let (parts, weights) = ([a.re, a.im, b.re, b.im], [u[0], u[1], v[0], v[1]]);
        sums = std::array::from_fn(|lane| sums[lane] + parts[lane] * weights[lane]);
    }
    Iq::new(sums[0] + sums[2], sums[1] + sums[3])
}

/// Where the sender's samples fall in the recording. A "time" counts those samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Grid {
    /// The place of time 0 in the recording.
    pub origin: f64,
    pub rate_hz: f64,
    pub clock_ppm: f64,
    pub cfo_hz: f64,
    /// The carrier's phase at time 0.
    pub radians: f64,
    /// The recorder's DC offset.
    pub dc: Iq,
}

impl Grid {
    fn step(&self) -> f64 {
        self.rate_hz / SAMPLE_RATE_HZ / (1.0 + self.clock_ppm * 1e-6)
    }

    pub fn position(&self, time: f64) -> f64 {
        self.origin + time * self.step()
    }

    pub fn time(&self, position: f64) -> f64 {
        (position - self.origin) / self.step()
    }

    /// How many of the recording's samples must have arrived before `time` can be read.
    pub fn samples_needed(&self, time: f64, interpolator: &Interpolator) -> u64 {
        self.position(time) as u64 + interpolator.look_ahead as u64 + 1
    }

    /// What takes the carrier offset out of the sample at `position`.
    pub fn phasor(&self, position: f64) -> C64 {
        C64::cis(-TAU * self.cfo_hz / self.rate_hz * (position - self.origin) - self.radians)
    }

    /// How far [`Self::phasor`] turns in this many of the recording's samples.
    pub fn turn(&self, samples: f64) -> C64 {
        C64::cis(-TAU * self.cfo_hz / self.rate_hz * samples)
    }

    /// The signal at `count` times, `stride` apart from `first` on, with the carrier offset removed.
    pub fn read(
        &self,
        span: Span,
        first: f64,
        stride: usize,
        count: usize,
    ) -> impl Iterator<Item = Iq> {
        let (start, step, dc) = (self.position(first), self.step() * stride as f64, self.dc);
        let mut phasor = self.phasor(start);
        let turn = self.turn(step);
        // Rounded down, so that no sample is read later than its time.
        let (start, step) = (span.place(start), (step * ONE) as i64);
        (0..count as i64).map(move |index| {
            let sample = (span.at(start + index * step) - dc) * narrow(phasor);
            phasor *= turn;
            sample
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::phy::pulse;

    const RATES_HZ: [f64; 9] = [480e6, 499.2e6, 737.28e6, 998.4e6, 1e9, 1.5e9, 2e9, 2.048e9, 5e9];

    #[test]
    fn no_output_sees_further_ahead_than_is_reported() {
        for rate_hz in RATES_HZ {
            let interpolator = Interpolator::new(rate_hz);
            let mut samples = [Iq::ZERO; 64];
            samples[40] = Iq::ONE;
            let span = Span { samples: &samples, start: 1000, interpolator: &interpolator };
            let mut positions = (0..110_000).map(|step| f64::from(step) / 100.0);
            let first_seen =
                positions.find(|&position| span.at(span.place(position)) != Iq::ZERO).unwrap();
            let ahead_ns = (1040.0 - first_seen) / rate_hz * 1e9;
            assert!((ahead_ns - interpolator.look_ahead_ns()).abs() < 1e-6, "{rate_hz}");
        }
    }

    #[test]
    fn a_pulse_is_rebuilt_between_its_samples() {
        for rate_hz in RATES_HZ.into_iter().filter(|&rate_hz| rate_hz > 900e6) {
            let interpolator = Interpolator::new(rate_hz);
            let pulse = |position: f64| pulse::at(position * SAMPLE_RATE_HZ / rate_hz - 20.3);
            let samples: Vec<_> = (0..299).map(|n| Iq::from(pulse(n.into()) as f32)).collect();
            let span = Span { samples: &samples, start: 0, interpolator: &interpolator };
            for position in (0..2500).map(|step| f64::from(step) / 10.0) {
                let error = f64::from(span.at(span.place(position)).re) - pulse(position);
                assert!(error.abs() < 0.02, "{error} at {position} of {rate_hz}");
            }
        }
    }
}
