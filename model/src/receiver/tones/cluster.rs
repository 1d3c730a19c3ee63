//! Fits lines together when they are too close to be fitted in turn.

use std::f64::consts::TAU;

use super::line::{CHUNK, Line, chunk_means};
use crate::phy::Iq;
use crate::receiver::numeric::C64;

/// The most lines that are fitted together.
pub(super) const MAX_LINES: usize = 4;
/// Lines within this many bins of each other pull at each other's fit.
const CLOSE_BINS: f64 = 3.0;
/// Lines any closer would cancel each other with huge amplitudes.
const LEAST_BINS: f64 = 0.01;
const POINTS: usize = 64;

/// Whether two lines are close in a stretch of `length` samples.
pub(super) fn close(a: &Line, b: &Line, length: usize) -> bool {
    (a.cycles - b.cycles).abs() * (length as f64) < CLOSE_BINS
}

/// The least-squares fit of as many lines to `samples`, starting from the frequencies of `lines`.
pub(super) fn fit(samples: &[Iq], start: u64, lines: &[Line]) -> Option<Vec<Line>> {
    let centre = lines[0].cycles;
    let means: Vec<C64> = chunk_means(samples, centre).map(|(_, mean)| mean).collect();
    let group = means.len().div_ceil(POINTS).max(1);
    let points = means.chunks_exact(group).map(|it| it.iter().sum::<C64>() / group as f64);
    let band = Band::new(points.collect());
    let (width, length) = ((group * CHUNK) as f64, (group * CHUNK * band.points.len()) as f64);

    let mut bins: Vec<f64> = lines.iter().map(|line| (line.cycles - centre) * length).collect();
    let mut best = band.solve(&bins)?;
    for _ in 0..30 {
        let Some((moved, better)) = band.improve(&bins, &best) else { break };
        let settled = energy(&better.rest) > 0.9999 * energy(&best.rest);
        (bins, best) = (moved, better);
        if settled {
            break;
        }
    }
    let line = |(bin, amplitude): (&f64, &C64)| {
        // A point is a mean over `width` samples, which shrinks a line that is off the centre.
        let half_turn = TAU / 2.0 * bin / length * width;
        let gain = if half_turn == 0.0 { 1.0 } else { half_turn.sin() / half_turn };
        let amplitude = amplitude * C64::cis(TAU * bin / length * 0.5) / gain;
        Line { cycles: centre + bin / length, amplitude, origin: start }
    };
    Some(bins.iter().zip(&best.factors).map(line).collect())
}

/// The narrow band around the lines, tapered to keep other tones out.
struct Band {
    points: Vec<C64>,
}

impl Band {
    fn new(mut points: Vec<C64>) -> Self {
        let tapers = wave(0.0, points.len());
        points.iter_mut().zip(tapers).for_each(|(point, taper)| *point *= taper);
        Self { points }
    }

    /// The best amplitudes for lines at `bins`.
    fn solve(&self, bins: &[f64]) -> Option<Solution> {
        let apart = |n: usize| bins[..n].iter().all(|bin| (bin - bins[n]).abs() > LEAST_BINS);
        let usable = (0..bins.len()).all(|n| apart(n) && bins[n].abs() < 3.0 * CLOSE_BINS);
        let waves = bins.iter().map(|&bin| wave(bin, self.points.len()));
        usable.then(|| least_squares(waves.collect(), self.points.clone()))
    }

    /// A Gauss-Newton step in the frequencies, halved until it fits better.
    fn improve(&self, bins: &[f64], now: &Solution) -> Option<(Vec<f64>, Solution)> {
        const NUDGE: f64 = 1e-6;
        // Frequencies are real, so I and Q are separate equations.
        let parts = |it: C64| [it.re, it.im].map(C64::from);
        let slope = |n: usize| {
            let mut nudged = bins.to_vec();
            nudged[n] += NUDGE;
            let rest = self.solve(&nudged)?.rest;
            Some(now.rest.iter().zip(rest).flat_map(|(a, b)| parts((a - b) / NUDGE)).collect())
        };
        let slopes = (0..bins.len()).map(slope).collect::<Option<_>>()?;
        let step = least_squares(slopes, now.rest.iter().copied().flat_map(parts).collect());
        (0..12).find_map(|halvings| {
            let moved = bins.iter().zip(&step.factors);
            let moved: Vec<_> =
                moved.map(|(bin, by)| bin + by.re * 0.5f64.powi(halvings)).collect();
            let then = self.solve(&moved).filter(|then| energy(&then.rest) < energy(&now.rest))?;
            Some((moved, then))
        })
    }
}

/// A tapered unit line that turns `bin` times over `count` points.
fn wave(bin: f64, count: usize) -> Vec<C64> {
    let times = (0..count).map(|n| (n as f64 + 0.5) / count as f64);
    times.map(|time| C64::from_polar(4.0 * time * (1.0 - time), TAU * bin * time)).collect()
}

struct Solution {
    factors: Vec<C64>,
    rest: Vec<C64>,
}

/// The multiples of `columns` that leave the least of `rest`, by modified Gram-Schmidt.
fn least_squares(mut columns: Vec<Vec<C64>>, mut rest: Vec<C64>) -> Solution {
    let take = |column: &[C64], from: &mut Vec<C64>| {
        let dot: C64 = column.iter().zip(&*from).map(|(a, b)| a.conj() * b).sum();
        let share = dot / energy(column);
        from.iter_mut().zip(column).for_each(|(value, part)| *value -= share * part);
        share
    };
    let (mut factors, mut shares) = (Vec::new(), Vec::new());
    for n in 0..columns.len() {
        let (done, later) = columns.split_at_mut(n + 1);
        shares.push(later.iter_mut().map(|other| take(&done[n], other)).collect::<Vec<_>>());
        factors.push(take(&done[n], &mut rest));
    }
    for n in (0..factors.len()).rev() {
        let later: C64 = shares[n].iter().zip(&factors[n + 1..]).map(|(a, b)| a * b).sum();
        factors[n] -= later;
    }
    Solution { factors, rest }
}

fn energy(values: &[C64]) -> f64 {
    values.iter().map(C64::norm_sqr).sum()
}
