//! Takes a recorder's steady tones out: its spurs, and its DC offset.
//!
//! A tone is fitted as a sinusoid and subtracted sample by sample, so nothing looks ahead. The
//! search fits those that stand above SYNC. At the SFD the preamble is taken away and all of them
//! are fitted again, for the last time: the STS has no say in what is subtracted from it.

mod cluster;
mod find;
mod line;
mod preamble;

pub(super) use line::Line;

use std::f64::consts::TAU;

use super::Config;
use super::channel::Channel;
use super::history::History;
use super::numeric::{C64, widen};
use super::resample::Grid;
use crate::phy::Iq;
use find::{Finder, MAX_TONES};

/// The search looks for new tones in one window of this many, and when the level changes.
const WINDOWS_BETWEEN_LOOKS: u32 = 64;
/// A tone with less than this share of the power is within the error of the rebuilt preamble.
const LEAST_SHARE: f64 = 1e-4;
/// A weaker tone is still taken out, but is not worth reporting.
const REPORTED_DB: f64 = -15.0;
const SAME_TONE_HZ: f64 = 100e3;

/// A steady tone that was taken out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tone {
    /// From the channel's centre.
    pub offset_hz: f64,
    /// Its power over the noise in one sample.
    pub snr_db: f64,
    /// Whether it took several lines within 100 kHz, as close tones or a wandering one do. Such a
    /// fit may not hold to the end of the STS.
    pub blended: bool,
}

/// Moves the spectrum of `samples` up by `cycles` a sample, as a recorder tuned that much above the
/// channel needs. `start` is the place of `samples[0]` in the recording.
pub fn retune(samples: &mut [Iq], start: u64, cycles: f64) {
    let oscillator = Line { cycles, amplitude: C64::ONE, origin: 0 };
    oscillator.combine(samples, start, |sample, turn| sample * turn);
}

pub(super) struct Tones {
    rate_hz: f64,
    finder: Finder,
    lines: Vec<Line>,
    /// The level at the last look, and the windows left until the next.
    level: f64,
    countdown: u32,
    seen: Vec<Tone>,
    /// Whether `seen` comes from packets, which tell a tone from SYNC far better than the search.
    seen_in_packets: bool,
}

impl Tones {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            finder: Finder::new(rate_hz),
            lines: Vec::new(),
            level: 0.0,
            countdown: 0,
            seen: Vec::new(),
            seen_in_packets: false,
        }
    }

    /// Makes the next window a look for new tones.
    pub fn look_again(&mut self) {
        self.countdown = 0;
    }

    pub fn forget(&mut self) {
        (self.countdown, self.seen_in_packets) = (0, false);
        self.seen.clear();
    }

    pub fn seen(&self) -> &[Tone] {
        &self.seen
    }

    /// Whether it has looked, and taking its mean out of a `window` does as much as it would.
    pub fn are_only_dc(&self, window: u64) -> bool {
        let noise = self.level - self.lines.iter().map(Line::power).sum::<f64>();
        // The variance of a phase that turns evenly.
        let left = |line: &Line| line.power() * (TAU * line.cycles * window as f64).powi(2) / 12.0;
        self.countdown > 0 && self.lines.iter().all(|line| left(line) < 0.01 * noise)
    }

    /// Fits the tones to the `window` samples before `horizon`, and takes them out of `history`.
    pub fn follow(&mut self, history: &mut History, horizon: u64, window: u64) {
        let (samples, start) = history.raw(horizon.saturating_sub(window)..horizon);
        if (samples.len() as u64) < window {
            return;
        }
        // A stride that shares no factor with the pulses' spacing.
        let level = mean_power(samples.iter().step_by(31));
        let near = |now: f64, then: f64, ratio: f64| now <= then * ratio && then <= now * ratio;
        let mut steady = self.countdown > 0 && near(level, self.level, 1.6);
        // Close lines cannot be measured one by one.
        steady &= !self.lines.windows(2).any(|it| cluster::close(&it[0], &it[1], samples.len()));
        for line in &mut self.lines {
            let now = Line::measure(samples, start, line.cycles);
            steady &= near(now.power(), line.power(), 4.0);
            *line = now;
        }
        if !steady {
            let mut rest = samples.to_vec();
            self.lines = self.finder.extract(&mut rest, start, level * 1e-10);
            (self.level, self.countdown) = (level, WINDOWS_BETWEEN_LOOKS);
            if !self.seen_in_packets {
                self.record(&rest);
            }
        }
        self.countdown -= 1;
        history.remove(&self.lines);
    }

    /// Fits the tones afresh to what the preamble leaves, and takes them out of `history`. Returns
    /// whether that changed it. Time 0 of `grid` is RMARKER.
    pub fn learn(
        &mut self,
        history: &mut History,
        horizon: u64,
        (grid, channel): (&Grid, &Channel),
        config: &Config,
    ) -> bool {
        let (mut rest, start) = preamble::rebuild(history.until(horizon), grid, channel, config);
        let least_power = LEAST_SHARE * mean_power(rest.iter());
        let (samples, _) = history.raw(start..start + rest.len() as u64);
        rest.iter_mut().zip(samples).for_each(|(rest, sample)| *rest = sample - *rest);
        let lines = self.finder.extract(&mut rest, start, least_power);
        let changed = !(lines.is_empty() && self.lines.is_empty());
        self.lines = lines;
        if !std::mem::replace(&mut self.seen_in_packets, true) {
            self.seen.clear();
        }
        self.record(&rest);
        history.remove(&self.lines);
        // These may be too weak for the search to follow.
        self.look_again();
        changed
    }

    /// Adds the lines to those that are reported. `rest` is what they were taken out of.
    fn record(&mut self, rest: &[Iq]) {
        let noise = if self.lines.is_empty() { return } else { mean_power(rest.iter()) };
        for line in &self.lines {
            let snr_db = (10.0 * (line.power() / noise).log10()).min(150.0);
            let beside = self.lines.iter().filter(|other| {
                (other.cycles - line.cycles).abs() * self.rate_hz < SAME_TONE_HZ
                    && 10.0 * (other.power() / noise).log10() > REPORTED_DB
            });
            let blended = beside.count() > 1;
            let tone = Tone { offset_hz: line.cycles * self.rate_hz, snr_db, blended };
            let same = |old: &&mut Tone| (old.offset_hz - tone.offset_hz).abs() < SAME_TONE_HZ;
            match self.seen.iter_mut().find(same) {
                Some(old) => {
                    let stronger = if old.snr_db < snr_db { tone } else { *old };
                    *old = Tone { blended: blended || old.blended, ..stronger };
                }
                None if snr_db > REPORTED_DB => self.seen.push(tone),
                None => {}
            }
        }
        self.seen.sort_by(|a, b| b.snr_db.total_cmp(&a.snr_db));
        self.seen.truncate(MAX_TONES);
    }
}

fn mean_power<'a>(samples: impl ExactSizeIterator<Item = &'a Iq>) -> f64 {
    let count = samples.len() as f64;
    samples.map(|sample| widen(*sample).norm_sqr()).sum::<f64>() / count
}
