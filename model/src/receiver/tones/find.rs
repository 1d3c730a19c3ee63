//! Finds the lines in a stretch of samples that SYNC does not explain.

use rustfft::FftPlanner;

use super::cluster::{self, MAX_LINES, close};
use super::line::{Line, taper};
use crate::lane::simd::{self, Aligned};
use crate::phy::Iq;
use crate::receiver::numeric::{argmax, quantile, widen};
use crate::receiver::search::fast_size;

/// The most tones that are taken out.
pub(super) const MAX_TONES: usize = 16;
/// SYNC is a comb of lines, so the spectrum is cut into bands that each hold at least one of them.
const BAND_HZ: f64 = 1.4e6;
/// A tone must have this many times the usual peak of the bands on either side. A line of SYNC
/// that multipath has lifted gets there once in 10^7.
const OVER_NEIGHBOURS: f64 = 25.0;
const NEIGHBOURS: usize = 12;

pub(super) struct Finder {
    rate_hz: f64,
    planner: FftPlanner<f32>,
    /// The spectrum, and then the room that the FFT works in.
    buffer: Aligned<Iq>,
}

impl Finder {
    pub fn new(rate_hz: f64) -> Self {
        Self { rate_hz, planner: FftPlanner::new(), buffer: Aligned::zeros(0) }
    }

    /// Takes each line of more than `least_power` out of `samples`, and returns them.
    pub fn extract(&mut self, samples: &mut [Iq], start: u64, least_power: f64) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        // One at a time, as a strong line's skirts hide the weaker ones.
        while lines.len() < MAX_TONES {
            let line = self.strongest(samples).map(|cycles| Line::fit(samples, start, cycles));
            let usable = |line: &Line| line.power() > least_power && line.power().is_finite();
            let Some(line) = line.filter(usable) else { break };
            line.subtract_from(samples, start);
            lines.push(line);
            // Each was fitted while the later ones still pulled at it.
            for _ in 0..if lines.len() > 1 { 2 } else { 0 } {
                refit(&mut lines, samples, start);
            }
        }
        lines.retain(|line| line.power().is_finite());
        lines
    }

    /// The frequency of the largest peak that stands out, in cycles a sample.
    fn strongest(&mut self, samples: &[Iq]) -> Option<f64> {
        let (size, scale) = (fast_size(samples.len()), 2.0 / samples.len() as f64);
        let fft = self.planner.plan_fft_forward(size);
        let needed = size + fft.get_inplace_scratch_len();
        if self.buffer.len() < needed {
            self.buffer = Aligned::zeros(needed);
        }
        let (spectrum, scratch) = self.buffer.split_at_mut(size);
        let (tapered, padding) = spectrum.split_at_mut(samples.len());
        simd::widest(
            #[inline(always)]
            move || {
                for (index, (bin, sample)) in tapered.iter_mut().zip(samples).enumerate() {
                    *bin = sample * taper((f64::from(index as i32) + 0.5) * scale - 1.0) as f32;
                }
            },
        );
        padding.fill(Iq::ZERO);
        fft.process_with_scratch(spectrum, scratch);

        let width = (BAND_HZ / self.rate_hz * size as f64).ceil() as usize;
        let power = |bin: &Iq| widen(*bin).norm_sqr();
        let bands = || spectrum.chunks(width);
        let larger = |most, power| if power > most { power } else { most };
        let peaks: Vec<f64> =
            bands().map(|band| band.iter().map(power).fold(0.0, larger)).collect();
        let peak = |band: usize, by: isize| {
            peaks[(band as isize + by).rem_euclid(peaks.len() as isize) as usize]
        };
        let stands_out = |&band: &usize| {
            // Each side alone, or the edge of a filter would pass for a tone.
            let usual = |side| (1..=NEIGHBOURS as isize).map(move |step| peak(band, side * step));
            let over = |side| peaks[band] > OVER_NEIGHBOURS * quantile(usual(side), 0.5);
            peaks[band] > 5.0 * peak(band, -4).min(peak(band, 4)) && over(-1) && over(1)
        };
        let tones = (0..peaks.len()).filter(stands_out);
        let band = tones.max_by(|&a, &b| peaks[a].total_cmp(&peaks[b]))?;
        let bin = band * width + argmax(bands().nth(band)?.iter().map(power));
        Some(bin as f64 / size as f64)
    }
}

/// Fits each of `lines` again, and close ones together. They are already out of `samples`.
fn refit(lines: &mut [Line], samples: &mut [Iq], start: u64) {
    let length = samples.len();
    lines.sort_by(|a, b| a.cycles.total_cmp(&b.cycles));
    let groups = lines.chunk_by_mut(|a, b| close(a, b, length));
    for group in groups.flat_map(|group| group.chunks_mut(MAX_LINES)) {
        group.iter().for_each(|line| line.add_to(samples, start));
        if let [line] = group {
            *line = Line::fit(samples, start, line.cycles);
        } else if let Some(fitted) = cluster::fit(samples, start, group) {
            group.copy_from_slice(&fitted);
        }
        group.iter().for_each(|line| line.subtract_from(samples, start));
    }
}
