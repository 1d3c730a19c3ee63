//! Fixes everything that the lanes are told before the STS arrives, and then runs them.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::channel::Channel;
use super::numeric::{C64, energy};
use super::paths::{Envelope, FIRST_TAP, MAX_CANDIDATES, POINTS, taps_from};
use super::resample::{Grid, Interpolator, Span};
use super::{Candidate, Config, Packet, Refusal};
use crate::phy::Adc;
use crate::settings::Tuning;
use crate::{GAP_SAMPLES, Invalid, lane, sts};

/// The lanes' tuning for each number of candidates, with rho shared over every counter value too.
pub(super) struct Tunings(HashMap<usize, Tuning>);

impl Tunings {
    /// Refuses a rho that the fullest packet could not reach.
    pub fn new(config: &Config) -> Result<Self, Invalid> {
        let mut tunings = Self(HashMap::new());
        tunings.get(MAX_CANDIDATES, config)?;
        Ok(tunings)
    }

    fn get(&mut self, candidates: usize, config: &Config) -> Result<&Tuning, Invalid> {
        Ok(match self.0.entry(candidates) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let tries = candidates * config.counter_offsets().len();
                let security = config.security()?.with_candidates(tries as u32)?;
                new.insert(Tuning::new(&config.core, config.layout.pulses(), &security)?)
            }
        })
    }
}

/// A packet whose STS is still to come. It holds no samples and has not seen the key.
pub(super) struct Plan {
    packet: Packet,
    grid: Grid,
    /// The time of tap 0 of the first STS pulse.
    sts_start: f64,
    adc: Adc,
}

impl Plan {
    /// Time 0 of `grid` is RMARKER on the strongest path.
    pub fn new(
        grid: Grid,
        channel: &Channel,
        config: &Config,
        tunings: &mut Tunings,
    ) -> Result<Self, Invalid> {
        let envelope = Envelope::new(channel, grid.rate_hz);
        let peaks = envelope.candidates();
        // The taps are laid so that the earliest candidate, often the weakest, is read at its peak.
        let tap_0 = peaks[0] - FIRST_TAP * POINTS as i64;
        let tap = |peak: i64| ((peak - tap_0) as usize + POINTS / 2) / POINTS;

        let mut taps = taps_from(channel, tap_0, channel.len());
        let spacing = config.layout.prf().spacing_samples();
        let largest = taps.iter().map(|tap| tap.norm_sqr()).fold(0.0, f64::max).sqrt();
        let adc = Adc::for_levels(
            config.core.sample_bits,
            channel.sample_noise + energy(&taps) / spacing as f64,
            largest + 2.0 * channel.sample_noise.sqrt(),
        );
        // Cancelling a tap that is only noise would add that noise to the lane.
        for (index, value) in taps.iter_mut().enumerate() {
            let real = value.norm_sqr() > 4.0 * channel.tap_noise;
            let wanted = real || peaks.iter().any(|&peak| tap(peak) == index);
            *value = if wanted { *value * adc.gain() } else { C64::ZERO };
        }

        let noise = channel.sample_noise * adc.gain().powi(2);
        let position = |point: i64| grid.position(point as f64 / POINTS as f64);
        // The floor keeps a recording with no noise at all finite.
        let snr_db = |power: f64| 10.0 * (power / noise.max(1e-9)).max(1e-20).log10();
        let tuning = tunings.get(peaks.len(), config)?;
        let candidates = peaks.iter().map(|&peak| {
            Ok(Candidate {
                position: position(peak),
                snr_db: snr_db(taps[tap(peak)].norm_sqr()),
                settings: tuning.settings(tap(peak) as u32, config.layout.prf(), &taps, noise)?,
                result: None,
            })
        });
        let response = envelope.points().step_by(2);
        let packet = Packet {
            clock_ppm: grid.clock_ppm,
            strongest_path: Some(position(envelope.strongest())),
            candidates: candidates.collect::<Result<_, Invalid>>()?,
            response: response
                .map(|(point, size)| (position(point), snr_db((size * adc.gain()).powi(2))))
                .collect(),
            ..Packet::cut_off(grid.cfo_hz, 0, config)
        };
        let sts_start = tap_0 as f64 / POINTS as f64 + GAP_SAMPLES as f64;
        Ok(Self { packet, grid, sts_start, adc })
    }

    /// The place in the recording of the first sample that a lane could be given.
    pub fn sts_position(&self) -> f64 {
        self.grid.position(self.sts_start)
    }

    fn lane_samples(&self, config: &Config) -> usize {
        let latest = self.packet.candidates.iter().map(|candidate| candidate.settings.tap).max();
        config.layout.samples_needed(latest.unwrap_or(0))
    }

    /// How much of the recording the lanes need.
    pub fn samples_needed(&self, config: &Config, interpolator: &Interpolator) -> u64 {
        let last = self.sts_start + (self.lane_samples(config) - 1) as f64;
        self.grid.samples_needed(last, interpolator)
    }

    /// The packet as it stands, when the recording ends first.
    pub fn cut_off(self, v: u128) -> Packet {
        Packet { v, ..self.packet }
    }

    /// Runs every candidate against the STS that starts at `v`, or failing that at a later value.
    pub fn validate(self, span: Span, v: u128, config: &Config) -> Result<Packet, Invalid> {
        let signal = self.grid.read(span, self.sts_start, 1, self.lane_samples(config));
        let samples = signal.map(|sample| self.adc.convert(sample)).collect();
        let mut packet = Packet { v, samples, ..self.packet };
        let offsets_ppm = [packet.clock_ppm, packet.carrier_ppm];
        if !offsets_ppm.iter().all(|ppm| ppm.abs() <= config.max_clock_ppm) {
            return Ok(Packet { outcome: Err(Refusal::ClockOffset), ..packet });
        }

        packet.outcome = Err(Refusal::NoPathValidated);
        for offset in config.counter_offsets() {
            let v = sts::advance(v, offset);
            let polarities = sts::polarities(&config.key, v, config.layout.pulses());
            let results = (packet.candidates.iter()).map(|candidate| {
                let Config { core, layout, .. } = config;
                lane::run(core, layout, &candidate.settings, &polarities, &packet.samples)
            });
            let results = results.collect::<Result<Vec<_>, _>>()?;
            let earliest = results.iter().position(|result| result.accept);
            if offset == 0 || earliest.is_some() {
                for (candidate, result) in packet.candidates.iter_mut().zip(results) {
                    candidate.result = Some(result);
                }
            }
            if let Some(earliest) = earliest {
                return Ok(Packet { v, skipped_blocks: offset, outcome: Ok(earliest), ..packet });
            }
        }
        Ok(packet)
    }
}
