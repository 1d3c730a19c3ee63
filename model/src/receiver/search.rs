//! Finds SYNC, at any sample rate and over the whole range of carrier offsets.
//!
//! SYNC repeats, so its spectrum is a comb of lines. A clock offset slides the comb with the
//! carrier and stretches it with the chips. For each trial offset, the lines are picked from one
//! long FFT and matched with the code, and a short inverse FFT gives the channel.
//!
//! A coarse pass takes each line's nearest bin and few cells. Only the offsets that show something
//! are matched again, with lines from between the bins and with more cells.

use std::f64::consts::PI;
use std::sync::Arc;

use rustfft::{Fft, FftPlanner};

use super::Config;
use super::numeric::{C64, argmax, narrow, pulse_spectrum, spectrum_at, widen};
use super::resample::{Grid, Span};
use crate::SAMPLE_RATE_HZ;
use crate::lane::simd::{self, Aligned, parts};
use crate::phy::{Code, Iq};

/// A peak must be this many times the mean power. Noise gets there once in 10^8 cells.
const PEAK_OVER_NOISE: f32 = 18.5;
/// And this many times the mean at its own offset, which a steady tone fills evenly.
const PEAK_OVER_OWN_OFFSET: f32 = 8.0;
/// Trial offsets for each that the window can resolve.
const OVERSAMPLING: f64 = 1.6;
/// The coarse pass can lose about half of a peak's power.
const COARSE_SHARE: f32 = 0.45;
/// A line's place is kept to this many parts of a bin.
const BIN_PARTS: usize = 16;
/// Sums that are kept side by side, so that the compiler may use vectors.
const PARTS: usize = 32;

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

struct Trial {
    cfo_hz: f64,
    /// Each line's nearest bin, and its place in parts of a bin.
    bins: Vec<u32>,
    places: Vec<u32>,
}

pub(super) struct Search {
    rate_hz: f64,
    carrier_hz: f64,
    /// A symbol's length in the recording.
    period: f64,
    window_samples: usize,
    step_hz: f64,
    trials: Vec<Trial>,
    /// The peak and the mean power at each.
    powers: Vec<(f32, f32)>,
    /// What each line is multiplied by.
    weights: Vec<Iq>,
    /// The weights of the two bins that a line lies between, for each part.
    between: [[f32; 2]; BIN_PARTS],
    forward: Arc<dyn Fft<f32>>,
    coarse: Arc<dyn Fft<f32>>,
    fine: Arc<dyn Fft<f32>>,
    /// The first bin comes again at the end.
    spectrum: Aligned<Iq>,
    channel: Aligned<Iq>,
    scratch: Aligned<Iq>,
}

impl Search {
    pub fn for_config(config: &Config, rate_hz: f64) -> Self {
        let (code, symbols) = (config.preamble.code(), config.window_symbols());
        Self::new(code, symbols, rate_hz, config.carrier_hz, config.search_ppm())
    }

    pub fn new(code: &Code, symbols: usize, rate_hz: f64, carrier_hz: f64, max_ppm: f64) -> Self {
        let symbol_samples = code.symbol_samples() as f64;
        let period = symbol_samples * rate_hz / SAMPLE_RATE_HZ;
        let window_samples = (symbols as f64 * period).round() as usize;
        let mut planner = FftPlanner::new();
        let forward = planner.plan_fft_forward(fast_size(window_samples * 4 / 3));
        let [coarse, fine] = [2.0 / 3.0, 0.75]
            .map(|cells| planner.plan_fft_inverse(fast_size((cells * symbol_samples) as usize)));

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
            let rounded = |size: f64| {
                lines().map(|line| (cycles(line) * size).round().rem_euclid(size) as u32).collect()
            };
            let bins = forward.len() as f64;
            Trial { cfo_hz, bins: rounded(bins), places: rounded(bins * BIN_PARTS as f64) }
        });
        let scratch = [&forward, &coarse, &fine].map(|fft| fft.get_inplace_scratch_len());
        Self {
            rate_hz,
            carrier_hz,
            period,
            window_samples,
            step_hz,
            trials: trials.collect(),
            powers: Vec::new(),
            between: between_bins(window_samples as f64 / forward.len() as f64),
            weights: weights.collect(),
            spectrum: Aligned::zeros(forward.len() + 1),
            channel: Aligned::zeros(fine.len()),
            scratch: Aligned::zeros(scratch.into_iter().fold(0, usize::max)),
            forward,
            coarse,
            fine,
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
        self.look_at(window, span.end())
    }

    /// The same for a whole `window`, which ends at the place `end`.
    pub fn look_at(&mut self, window: &[Iq], end: u64) -> Option<Detection> {
        let (dc, scale) = self.transform(window)?;
        let mean = self.match_every_offset();
        let focused = (self.powers.iter().enumerate())
            .filter(|(_, (peak, own_mean))| *peak > PEAK_OVER_OWN_OFFSET * own_mean);
        let (trial, &(peak, own_mean)) = focused.max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
        (peak > PEAK_OVER_NOISE * mean).then(|| {
            self.match_code(trial, true);
            let cell = argmax(self.channel.iter().map(|cell| cell.norm_sqr().into()));
            let centre = end - self.window_samples.div_ceil(2) as u64;
            let origin = centre as f64 + self.period * cell as f64 / self.channel.len() as f64;
            let cfo_hz = self.trials[trial].cfo_hz;
            let clock_ppm = cfo_hz / self.carrier_hz * 1e6;
            Detection {
                grid: Grid { origin, rate_hz: self.rate_hz, clock_ppm, cfo_hz, radians: 0.0, dc },
                power: f64::from(peak) / f64::from(scale).powi(2),
                contrast: (peak / mean).into(),
                focus: (peak / own_mean).into(),
            }
        })
    }

    /// The power of the strongest bin over the mean, in the last window that was looked at.
    pub fn strongest_bin(&self) -> f32 {
        let bins = &self.spectrum[..self.forward.len()];
        let (peak, sum) = peak_and_sum(bins);
        peak / sum * bins.len() as f32
    }

    /// Fills the powers, and returns their mean. A peak that cannot be the one found may read low.
    fn match_every_offset(&mut self) -> f32 {
        let trials = 0..self.trials.len();
        self.powers = trials.clone().map(|trial| self.match_code(trial, false)).collect();
        let mean = self.powers.iter().map(|powers| powers.1).sum::<f32>() / trials.len() as f32;
        let focused =
            self.powers.iter().filter(|(peak, own)| *peak > 2.0 * PEAK_OVER_OWN_OFFSET * own);
        let to_beat = focused.map(|powers| powers.0).fold(PEAK_OVER_NOISE * mean, f32::max);
        for trial in trials {
            if self.powers[trial].0 > COARSE_SHARE * to_beat {
                self.powers[trial] = self.match_code(trial, true);
            }
        }
        mean
    }

    /// Fills the spectrum, and returns the mean that it took out and the gain that it applied.
    fn transform(&mut self, window: &[Iq]) -> Option<(Iq, f32)> {
        let (mut sums, mut sizes) = ([0.0f32; PARTS], [0.0f32; PARTS]);
        let blocks = parts(window).as_chunks::<PARTS>().0;
        simd::widest(
            #[inline(always)]
            || {
                for block in blocks {
                    for part in 0..PARTS {
                        sums[part] += block[part];
                        sizes[part] += block[part].abs();
                    }
                }
            },
        );
        let sum: C64 = sums.as_chunks().0.iter().map(|&[re, im]| widen(Iq::new(re, im))).sum();
        let dc = narrow(sum / (blocks.len() * PARTS / 2) as f64);
        // Any recording's level is brought to where its powers fit an f32.
        let scale = sizes.iter().sum::<f32>().recip();
        if !scale.is_normal() {
            self.spectrum.fill(Iq::ZERO);
            return None;
        }
        // The window's centre goes at time 0, so that a line between two bins keeps its phase.
        let (before, after) = window.split_at(window.len() / 2);
        let (again, spectrum) = self.spectrum.split_last_mut()?;
        let (head, rest) = spectrum.split_at_mut(after.len());
        let (padding, tail) = rest.split_at_mut(rest.len() - before.len());
        for (bins, samples) in [(head, after), (tail, before)] {
            simd::widest(
                #[inline(always)]
                move || bins.iter_mut().zip(samples).for_each(|(bin, it)| *bin = (it - dc) * scale),
            );
        }
        padding.fill(Iq::ZERO);
        self.forward.process_with_scratch(spectrum, &mut self.scratch);
        *again = spectrum[0];
        Some((dc, scale))
    }

    /// Fills the channel for one trial offset, and returns its peak and mean power.
    fn match_code(&mut self, trial: usize, finely: bool) -> (f32, f32) {
        let Self { trials, weights, spectrum, channel, scratch, .. } = self;
        let inverse = if finely { &self.fine } else { &self.coarse };
        let channel = &mut channel[..inverse.len()];
        let spectrum = &spectrum[..];
        let (lines, padding) = channel.split_at_mut(weights.len());
        if finely {
            for (line, &place) in lines.iter_mut().zip(&trials[trial].places) {
                let (bin, part) = (place as usize / BIN_PARTS, place as usize % BIN_PARTS);
                let [below, above] = self.between[part];
                *line = spectrum[bin] * below + spectrum[bin + 1] * above;
            }
        } else {
            // In place of a bounds check, which would keep the loop from being unrolled.
            let last = spectrum.len().checked_sub(1).expect("it has bins");
            for (line, &bin) in lines.iter_mut().zip(&trials[trial].bins) {
                *line = spectrum[last.min(bin as usize)];
            }
        }
        padding.fill(Iq::ZERO);
        simd::widest(
            #[inline(always)]
            || lines.iter_mut().zip(&*weights).for_each(|(line, weight)| *line *= weight),
        );
        inverse.process_with_scratch(channel, scratch);
        let (peak, sum) = peak_and_sum(channel);
        (peak, sum / channel.len() as f32)
    }
}

/// The least-squares weights, scaled to keep the noise's power. The window fills `share` of the FFT.
fn between_bins(share: f64) -> [[f32; 2]; BIN_PARTS] {
    let covariance = |bins: f64| {
        let radians = (PI * share * bins).max(1e-9);
        radians.sin() / radians
    };
    std::array::from_fn(|part| {
        let place = part as f64 / BIN_PARTS as f64;
        let [below, above, shared] = [place, 1.0 - place, 1.0].map(covariance);
        let [below, above] = [below - shared * above, above - shared * below];
        let noise = below * below + above * above + 2.0 * shared * below * above;
        [below, above].map(|weight| (weight / noise.sqrt()) as f32)
    })
}

/// Of the powers of `cells`, which are a whole number of vectors.
fn peak_and_sum(cells: &[Iq]) -> (f32, f32) {
    const AT_ONCE: usize = PARTS / 2;
    let larger = |most: f32, power: f32| if power > most { power } else { most };
    let (peaks, sums) = simd::widest(
        #[inline(always)]
        || {
            let (mut peaks, mut sums) = ([0.0f32; AT_ONCE], [0.0f32; AT_ONCE]);
            for cells in cells.as_chunks::<AT_ONCE>().0 {
                for ((peak, sum), cell) in peaks.iter_mut().zip(&mut sums).zip(cells) {
                    *peak = larger(*peak, cell.norm_sqr());
                    *sum += cell.norm_sqr();
                }
            }
            (peaks, sums)
        },
    );
    (peaks.into_iter().fold(0.0, larger), sums.iter().sum())
}

/// The least of 2^n and 3 x 2^n that holds `size`.
pub(super) fn fast_size(size: usize) -> usize {
    size.next_power_of_two().min(3 * size.div_ceil(3).next_power_of_two())
}
