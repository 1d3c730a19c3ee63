//! Pulses through a channel, with the sender's carrier and clock offset.

use std::f64::consts::{PI, TAU};

use super::{Iq, pulse};
use crate::{Complex, SAMPLE_RATE_HZ};

/// A sinc under a Hann window that reaches 0 at `half_width` either side.
pub(crate) fn windowed_sinc(time: f64, half_width: f64) -> f64 {
    match time.abs() {
        distance if distance >= half_width => 0.0,
        distance if distance < 1e-9 => 1.0,
        _ => (PI * time).sin() / (PI * time) * (0.5 * PI * time / half_width).cos().powi(2),
    }
}

/// What the receiver sees for one pulse sent at time 0: the paper's g(t).
#[derive(Clone, Debug, PartialEq)]
pub struct Response {
    paths: Vec<(f64, Complex<f64>)>,
    /// Measured taps hold their pulse already, so they are only interpolated.
    measured: bool,
}

impl Response {
    const SINC_HALF_WIDTH: f64 = 6.0;

    /// The pulse, started at each delay in samples and scaled by that path's gain.
    pub fn from_paths(paths: impl IntoIterator<Item = (f64, Complex<f64>)>) -> Self {
        Self { paths: paths.into_iter().collect(), measured: false }
    }

    /// Taps one sample apart that include the pulse's shape, the first of them at `delay_samples`.
    pub fn measured(delay_samples: f64, taps: impl IntoIterator<Item = Complex<f64>>) -> Self {
        let paths = (0..).map(|tap| delay_samples + f64::from(tap)).zip(taps).collect();
        Self { paths, measured: true }
    }

    /// The same paths for a signal that is given as samples, and not as pulses. None if the pulse
    /// cannot be told from the paths.
    pub(crate) fn without_pulse(&self) -> Option<Self> {
        (!self.measured).then(|| Self { paths: self.paths.clone(), measured: true })
    }

    /// The response at times 0, 1, 2 and so on.
    pub fn taps(&self, count: usize) -> Vec<Complex<f64>> {
        self.sample(0.0, 1.0, count)
    }

    /// Every tap from this one on is 0.
    pub(crate) fn length_taps(&self) -> usize {
        (self.paths.iter().map(|path| path.0).fold(0.0, f64::max) + self.reach().1).ceil() as usize
    }

    /// How far one path reaches before and after its delay.
    fn reach(&self) -> (f64, f64) {
        match self.measured {
            true => (Self::SINC_HALF_WIDTH, Self::SINC_HALF_WIDTH),
            false => (0.0, pulse::LENGTH_SAMPLES as f64),
        }
    }

    fn sample(&self, first: f64, step: f64, count: usize) -> Vec<Complex<f64>> {
        let (before, after) = self.reach();
        let index = |time: f64| (((time - first) / step).ceil() as usize).min(count);
        let mut taps = vec![Complex::ZERO; count];
        for &(delay, gain) in &self.paths {
            let reached = index(delay - before)..index(delay + after);
            for (tap, value) in reached.clone().zip(&mut taps[reached]) {
                let time = first + tap as f64 * step - delay;
                *value +=
                    gain * if self.measured { windowed_sinc(time, after) } else { pulse::at(time) };
            }
        }
        taps
    }
}

/// When a transmission starts, and how the sender's clock runs against the receiver's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arrival {
    start_samples: f64,
    clock_ppm: f64,
    cfo_hz: f64,
    /// When the carrier offset's phase is 0.
    in_phase_samples: f64,
    rate_hz: f64,
}

impl Arrival {
    /// Pulse times are rounded to this many steps a sample.
    const PHASES: i64 = 256;

    /// The sender's time 0 falls at `start_samples`, and the clocks match.
    pub fn at(start_samples: f64) -> Self {
        let rate_hz = SAMPLE_RATE_HZ;
        Self { start_samples, clock_ppm: 0.0, cfo_hz: 0.0, in_phase_samples: 0.0, rate_hz }
    }

    /// The sender's crystal is `clock_ppm` fast, which moves both its chips and its carrier.
    pub fn with_clock(self, clock_ppm: f64, carrier_hz: f64) -> Self {
        Self { clock_ppm, cfo_hz: clock_ppm * 1e-6 * carrier_hz, ..self }
    }

    /// The carrier is off by `cfo_hz` more than the clock makes it.
    pub(crate) fn detuned(self, cfo_hz: f64) -> Self {
        Self { cfo_hz: self.cfo_hz + cfo_hz, ..self }
    }

    /// The clock's drift and the carrier's turn count from the sender's `time_samples`, which
    /// falls where it would if the clocks matched.
    pub(crate) fn in_step_at(self, time_samples: f64) -> Self {
        let in_phase_samples = self.start_samples + time_samples;
        let start_samples = in_phase_samples - time_samples / (1.0 + self.clock_ppm * 1e-6);
        Self { start_samples, in_phase_samples, ..self }
    }

    /// How far the carrier offset has turned at `position` in the waveform.
    pub(crate) fn carrier(&self, position: f64) -> Complex<f64> {
        let seconds = position / self.rate_hz - self.in_phase_samples / SAMPLE_RATE_HZ;
        Complex::cis(TAU * self.cfo_hz * seconds)
    }

    /// The waveform is recorded at another rate, with no anti-alias filter.
    pub fn recorded_at(self, rate_hz: f64) -> Self {
        Self { rate_hz, ..self }
    }

    /// The place in the waveform of the sender's `time_samples`.
    pub fn position(&self, time_samples: f64) -> f64 {
        let received = self.start_samples + time_samples / (1.0 + self.clock_ppm * 1e-6);
        received * self.rate_hz / SAMPLE_RATE_HZ
    }

    /// Adds each pulse, a time and an amplitude, to `waveform`. What falls outside is dropped.
    pub fn add(
        &self,
        pulses: impl IntoIterator<Item = (usize, f32)>,
        response: &Response,
        waveform: &mut [Iq],
    ) {
        self.add_any(pulses, response, waveform);
    }

    /// The same for real or complex amplitudes.
    pub(crate) fn add_any<Amplitude>(
        &self,
        pulses: impl IntoIterator<Item = (usize, Amplitude)>,
        response: &Response,
        waveform: &mut [Iq],
    ) where
        Iq: std::ops::Mul<Amplitude, Output = Iq> + std::ops::Mul<Output = Iq>,
    {
        let step = SAMPLE_RATE_HZ / self.rate_hz;
        let turn = TAU * self.cfo_hz / self.rate_hz;
        let (before, after) = response.reach();
        let delays = || response.paths.iter().map(|path| path.0);
        let Some(earliest) = delays().reduce(f64::min) else { return };
        let first = ((earliest - before) / step).floor();
        let count = ((delays().fold(earliest, f64::max) + after) / step - first) as usize + 2;
        let narrow = |value: Complex<f64>| Iq::new(value.re as f32, value.im as f32);

        let mut rows = vec![Vec::new(); Self::PHASES as usize];
        for (time, amplitude) in pulses {
            let steps = (self.position(time as f64) * Self::PHASES as f64).round() as i64;
            let (start, phase) = (steps.div_euclid(Self::PHASES), steps.rem_euclid(Self::PHASES));
            let start = start + first as i64;
            let row = &mut rows[phase as usize];
            if row.is_empty() {
                let time = (first - phase as f64 / Self::PHASES as f64) * step;
                let taps = response.sample(time, step, count).into_iter().zip(0..);
                row.extend(taps.map(|(tap, n)| narrow(tap * Complex::cis(turn * f64::from(n)))));
            }
            let gain = narrow(self.carrier(start as f64)) * amplitude;
            let taps = row.iter().skip((-start).max(0) as usize);
            for (sample, tap) in waveform.iter_mut().skip(start.max(0) as usize).zip(taps) {
                *sample += gain * *tap;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fast_sender_is_early_and_high() {
        let response = Response::from_paths([(3.0, Complex::ONE)]);
        let mut waveform = vec![Iq::ZERO; 100_100];
        Arrival::at(0.5).with_clock(20.0, 8e9).add([(100_000, -1.0)], &response, &mut waveform);
        for (time, sample) in waveform.iter().enumerate().skip(99_990) {
            let carrier = Complex::cis(TAU * 160e3 * time as f64 / SAMPLE_RATE_HZ);
            let expected = -carrier * pulse::at(time as f64 - 100_001.5);
            let error = Complex::new(f64::from(sample.re), f64::from(sample.im)) - expected;
            assert!(error.norm() < 2e-3, "{time}");
        }
    }

    #[test]
    fn measured_taps_interpolate_to_the_pulse_they_came_from() {
        let taps = Response::from_paths([(8.0, Complex::I)]).taps(32);
        let moved = Response::measured(0.4, taps).taps(32);
        for (tap, expected) in moved.iter().zip(Response::from_paths([(8.4, Complex::I)]).taps(32))
        {
            assert!((tap - expected).norm() < 0.02);
        }
    }
}
