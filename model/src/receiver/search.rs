//! Finds SYNC, at any sample rate and over the whole range of carrier offsets.
//!
//! SYNC repeats, so its spectrum is a comb of lines. A clock offset slides the comb with the
//! carrier and stretches it with the chips. For each trial offset, the lines are picked from one
//! long FFT and matched with the code, and a short inverse FFT gives the channel.

use std::sync::Arc;

use rustfft::{Fft, FftPlanner};

use super::numeric::{C64, argmax, narrow, pulse_spectrum, spectrum_at, widen};
use super::resample::{Grid, Span};
use crate::SAMPLE_RATE_HZ;
use crate::phy::{Code, Iq};

/// A peak must be this many times the mean power. Noise gets there once in 10^8 cells.
const PEAK_OVER_NOISE: f32 = 18.5;
/// And this many times the mean at its own offset, which a steady tone fills evenly.
const PEAK_OVER_OWN_OFFSET: f32 = 8.0;
/// Trial offsets for each that the window can resolve.
const OVERSAMPLING: f64 = 1.6;

/// What one window of SYNC gives.
#[derive(Clone, Copy, Debug)]
pub(super) struct Detection {
    /// Time 0 is the start of a symbol, on the strongest path.
    pub grid: Grid,
    /// That path's power, in a unit that is the same for every window.
    pub power: f64,
    /// The same over the mean power.
    pub contrast: f64,
    /// The same over the mean power at its own offset. Another code's SYNC gives little.
    pub focus: f64,
}

pub(super) struct Search {
    rate_hz: f64,
    carrier_hz: f64,
    /// A symbol's length in the recording.
    period: f64,
    window_samples: usize,
    step_hz: f64,
    /// Each trial offset, and the bin of each line there.
    trials: Vec<(f64, Vec<u32>)>,
    /// What each line is multiplied by.
    weights: Vec<Iq>,
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
    spectrum: Vec<Iq>,
    channel: Vec<Iq>,
    scratch: Vec<Iq>,
}

impl Search {
    pub fn new(code: &Code, symbols: usize, rate_hz: f64, carrier_hz: f64, max_ppm: f64) -> Self {
        let symbol_samples = code.symbol_samples() as f64;
        let period = symbol_samples * rate_hz / SAMPLE_RATE_HZ;
        let window_samples = (symbols as f64 * period).round() as usize;
        let mut planner = FftPlanner::new();
        let forward = planner.plan_fft_forward(fast_size(window_samples * 3 / 2));
        let inverse = planner.plan_fft_inverse(fast_size(code.symbol_samples() * 3 / 4));

        // Beyond 0.3 cycles a sample the pulse has under 2% of its energy.
        let last_line = (0.3 * symbol_samples).min(0.49 * period) as i32;
        let lines = || (-last_line..=last_line).map(f64::from);
        let elements: Vec<C64> = code.elements().iter().map(|&e| f64::from(e).into()).collect();
        let weights = lines().map(|line| {
            let code = spectrum_at(&elements, line / elements.len() as f64);
            narrow(code.conj() * pulse_spectrum(line / symbol_samples))
        });

        let step_hz = rate_hz / window_samples as f64 / OVERSAMPLING;
        let last_trial = (max_ppm * 1e-6 * carrier_hz / step_hz).ceil() as i32;
        let trials = (-last_trial..=last_trial).map(|trial| {
            let cfo_hz = f64::from(trial) * step_hz;
            let cycles = |line| line / period * (1.0 + cfo_hz / carrier_hz) + cfo_hz / rate_hz;
            let size = forward.len() as f64;
            (cfo_hz, lines().map(|l| (cycles(l) * size).round().rem_euclid(size) as u32).collect())
        });
        let scratch = forward.get_inplace_scratch_len().max(inverse.get_inplace_scratch_len());
        Self {
            rate_hz,
            carrier_hz,
            period,
            window_samples,
            step_hz,
            trials: trials.collect(),
            weights: weights.collect(),
            spectrum: vec![Iq::ZERO; forward.len()],
            channel: vec![Iq::ZERO; inverse.len()],
            scratch: vec![Iq::ZERO; scratch],
            forward,
            inverse,
        }
    }

    pub fn window_samples(&self) -> usize {
        self.window_samples
    }

    /// From one trial offset to the next.
    pub fn step_hz(&self) -> f64 {
        self.step_hz
    }

    /// Looks for SYNC in the window that ends where `span` does.
    pub fn look(&mut self, span: Span) -> Option<Detection> {
        let window = &span.samples[span.samples.len().checked_sub(self.window_samples)?..];
        let (dc, scale) = self.transform(window)?;
        let (mut best, mut sum_of_means) = ((0.0, 0), 0.0);
        for trial in 0..self.trials.len() {
            let (peak, mean) = self.match_code(trial);
            sum_of_means += mean;
            if peak > best.0 && peak > PEAK_OVER_OWN_OFFSET * mean {
                best = (peak, trial);
            }
        }
        let (peak, trial) = best;
        let mean = sum_of_means / self.trials.len() as f32;
        (peak > PEAK_OVER_NOISE * mean).then(|| {
            let (_, own_mean) = self.match_code(trial);
            let cell = argmax(self.channel.iter().map(|cell| cell.norm_sqr().into()));
            let centre = span.end() - self.window_samples.div_ceil(2) as u64;
            let origin = centre as f64 + self.period * cell as f64 / self.channel.len() as f64;
            let cfo_hz = self.trials[trial].0;
            let clock_ppm = cfo_hz / self.carrier_hz * 1e6;
            Detection {
                grid: Grid { origin, rate_hz: self.rate_hz, clock_ppm, cfo_hz, radians: 0.0, dc },
                power: f64::from(peak) / f64::from(scale).powi(2),
                contrast: (peak / mean).into(),
                focus: (peak / own_mean).into(),
            }
        })
    }

    /// Fills the spectrum, and returns the mean that it took out and the gain that it applied.
    fn transform(&mut self, window: &[Iq]) -> Option<(Iq, f32)> {
        // Eight sums at once, so that the compiler may use vectors.
        let (mut sums, mut sizes) = ([Iq::ZERO; 8], [Iq::ZERO; 8]);
        for samples in window.as_chunks::<8>().0 {
            for ((sum, size), sample) in sums.iter_mut().zip(&mut sizes).zip(samples) {
                *sum += sample;
                *size += Iq::new(sample.re.abs(), sample.im.abs());
            }
        }
        let dc = narrow(widen(sums.iter().sum()) / (window.len() / 8 * 8) as f64);
        // Any recording's level is brought to where its powers fit an f32.
        let scale = sizes.iter().sum::<Iq>().l1_norm().recip();
        if !scale.is_normal() {
            return None;
        }
        // The window's centre goes at time 0, so that a line between two bins keeps its phase.
        let (before, after) = window.split_at(window.len() / 2);
        let (head, rest) = self.spectrum.split_at_mut(after.len());
        let (padding, tail) = rest.split_at_mut(rest.len() - before.len());
        for (bins, samples) in [(head, after), (tail, before)] {
            bins.iter_mut().zip(samples).for_each(|(bin, sample)| *bin = (sample - dc) * scale);
        }
        padding.fill(Iq::ZERO);
        self.forward.process_with_scratch(&mut self.spectrum, &mut self.scratch);
        Some((dc, scale))
    }

    /// Fills the channel for one trial offset, and returns its peak and mean power.
    fn match_code(&mut self, trial: usize) -> (f32, f32) {
        let (lines, padding) = self.channel.split_at_mut(self.weights.len());
        for (line, &bin) in lines.iter_mut().zip(&self.trials[trial].1) {
            *line = self.spectrum[bin as usize];
        }
        lines.iter_mut().zip(&self.weights).for_each(|(line, weight)| *line *= weight);
        padding.fill(Iq::ZERO);
        self.inverse.process_with_scratch(&mut self.channel, &mut self.scratch);
        let (mut peaks, mut sums) = ([0.0f32; 8], [0.0f32; 8]);
        for cells in self.channel.as_chunks::<8>().0 {
            for ((peak, sum), cell) in peaks.iter_mut().zip(&mut sums).zip(cells) {
                let power = cell.norm_sqr();
                *peak = if power > *peak { power } else { *peak };
                *sum += power;
            }
        }
        (
            peaks.into_iter().fold(0.0, f32::max),
            sums.iter().sum::<f32>() / self.channel.len() as f32,
        )
    }
}

/// The least of 2^n and 3 x 2^n that holds `size`.
pub(super) fn fast_size(size: usize) -> usize {
    size.next_power_of_two().min(3 * size.div_ceil(3).next_power_of_two())
}
