//! Fixes everything that the lanes are told before the STS arrives, and then runs them.
//!
//! Each candidate has a lane on the resampled signal, and these decide the timestamp. With a
//! sequential core it also has lanes on raw samples, which can only shorten the headroom.

mod headroom;
mod raw;
mod tunings;

pub(super) use tunings::Tunings;

use super::channel::Channel;
use super::numeric::{C64, energy};
use super::paths::{Envelope, FIRST_TAP, POINTS, Response};
use super::resample::{Grid, Interpolator, Span};
use super::schedule::Try;
use super::{Candidate, Config, FloatPacket, Refusal};
use crate::phy::Adc;
use crate::ranging::LIGHT_M_PER_S;
use crate::{GAP_SAMPLES, Invalid, lane, sts};
use headroom::Least;
use raw::RawPlan;

/// More than rounding can move the time at which a sample is read, in samples.
const ROUNDING: f64 = 1e-3;

/// A packet whose STS is still to come. It holds no samples and has not seen the key.
pub(super) struct Plan {
    packet: FloatPacket,
    /// Its time 0 is the start of the gap before the STS, `waited_samples` after RMARKER.
    grid: Grid,
    waited_samples: usize,
    /// The time of each candidate's peak.
    peaks: Vec<f64>,
    /// The time of tap 0 of the first STS pulse.
    sts_start: f64,
    adc: Adc,
    /// How many values of V share rho.
    tries: usize,
    raw: Option<RawPlan>,
}

impl Plan {
    /// Time 0 of `grid` is RMARKER on the strongest path. Up to `tries` values of V may be tried.
    pub fn new(
        grid: Grid,
        channel: &Channel,
        config: &Config,
        tries: usize,
        tunings: &mut Tunings,
    ) -> Result<Self, Invalid> {
        let response = Response::new(channel);
        let envelope = Envelope::new(&response, grid.rate_hz);
        let peaks = envelope.candidates();
        // The taps are laid so that the earliest candidate, often the weakest, is read at its peak.
        // Of two taps as near to another, it takes the earlier.
        let tap_0 = peaks[0] - FIRST_TAP * POINTS as i64;
        let tap = |peak: i64| ((peak - tap_0) as usize + (POINTS - 1) / 2) / POINTS;

        let mut taps: Vec<_> = response.taps_from(tap_0).take(channel.len()).collect();
        let power = energy(&taps) / config.layout.prf().spacing_samples() as f64;
        let largest = taps.iter().map(|tap| tap.norm_sqr()).fold(0.0, f64::max).sqrt();
        let [adc, raw_adc] = [channel.sample_noise, channel.raw_noise].map(|noise| {
            Adc::for_levels(config.core.sample_bits, noise + power, largest + 2.0 * noise.sqrt())
        });
        for (index, value) in taps.iter_mut().enumerate() {
            let wanted =
                channel.is_worth_cancelling(*value) || peaks.iter().any(|&peak| tap(peak) == index);
            *value = if wanted { *value * adc.gain() } else { C64::ZERO };
        }

        let noise = channel.sample_noise * adc.gain().powi(2);
        let time = |point: i64| point as f64 / POINTS as f64;
        let position = |point: i64| grid.position(time(point));
        // The floor keeps a recording with no noise at all finite.
        let snr_db = |power: f64| 10.0 * (power / noise.max(1e-9)).max(1e-20).log10();
        let tuning = tunings.for_candidates(peaks.len(), tries)?;
        let candidates = peaks.iter().map(|&peak| {
            Ok(Candidate {
                position: position(peak),
                snr_db: snr_db(taps[tap(peak)].norm_sqr()),
                settings: tuning.settings(tap(peak) as u32, config.layout.prf(), &taps, noise)?,
                result: None,
            })
        });
        let packet = FloatPacket {
            clock_ppm: grid.clock_ppm,
            strongest_path: Some(position(envelope.strongest)),
            observed_rise_ns: envelope.longer_rise_ns(&peaks, config.rise_ns),
            candidates: candidates.collect::<Result<_, Invalid>>()?,
            response: (envelope.points().step_by(2))
                .map(|(point, size)| (position(point), snr_db((size * adc.gain()).powi(2))))
                .collect(),
            ..FloatPacket::cut_off(grid.cfo_hz, 0, config)
        };
        let first_tap = time(tap_0);
        // If the declared rise is plainly too short, a lane could accept on what comes before it,
        // and claim no headroom at all.
        let raw = (tunings.for_raw_lanes(tries).filter(|_| packet.observed_rise_ns.is_none()))
            .map(|tuning| RawPlan { response, first_tap, adc: raw_adc, tuning });
        let peaks = peaks.into_iter().map(time).collect();
        Ok(Self {
            packet,
            grid,
            waited_samples: 0,
            peaks,
            sts_start: first_tap + GAP_SAMPLES as f64,
            adc,
            tries,
            raw,
        })
    }

    /// Moves the STS behind a payload. `grid` differs only in its time 0 and its carrier.
    pub fn postpone(&mut self, grid: Grid, waited_samples: usize) {
        (self.grid, self.waited_samples) = (grid, waited_samples);
    }

    /// The place in the recording of the first sample that a candidate's lane could be given.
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

    /// The packet as it stands, when its STS is not to be checked.
    pub fn refused(&self, reason: Refusal) -> FloatPacket {
        FloatPacket { outcome: Err(reason), ..self.packet.clone() }
    }

    /// Runs every candidate against each of `tries` in turn, until one passes. The packet has that
    /// one's key and V.
    pub fn validate(
        &self,
        span: Span,
        tries: &[Try],
        config: &Config,
    ) -> Result<FloatPacket, Invalid> {
        assert!(Try::shares(tries) <= self.tries, "rho was shared among fewer values of V");
        let signal = self.grid.read_run(span, self.sts_start, self.lane_samples(config));
        let samples = self.adc.convert_all(&signal);
        let mut packet = FloatPacket { samples, ..self.packet.clone() };
        let offsets_ppm = [packet.clock_ppm, packet.carrier_ppm];
        if !offsets_ppm.iter().all(|ppm| ppm.abs() <= config.max_clock_ppm) {
            return Ok(FloatPacket { outcome: Err(Refusal::ClockOffset), ..packet });
        }

        for (nth, &Try { key, v, refusal, .. }) in tries.iter().enumerate() {
            let polarities = sts::polarities(&key, v, config.layout.pulses());
            let results = (packet.candidates.iter()).map(|candidate| {
                let Config { core, layout, .. } = config;
                lane::run(core, layout, &candidate.settings, &polarities, &packet.samples)
            });
            let results = results.collect::<Result<Vec<_>, _>>()?;
            let earliest = results.iter().position(|result| result.accept);
            if nth == 0 || earliest.is_some() {
                for (candidate, result) in packet.candidates.iter_mut().zip(results) {
                    candidate.result = Some(result);
                }
            }
            if let Some(earliest) = earliest {
                if let Some(refusal) = refusal {
                    return Ok(FloatPacket { key, v, outcome: Err(refusal), ..packet });
                }
                let ns = self.headroom_ns(&packet.candidates, earliest, span, &polarities, config);
                let fits = config.max_headroom_cm.is_none_or(|cm| ns * 1e-7 * LIGHT_M_PER_S <= cm);
                let outcome = if fits { Ok(earliest) } else { Err(Refusal::Headroom) };
                return Ok(FloatPacket { key, v, outcome, headroom_ns: Some(ns), ..packet });
            }
        }
        Ok(FloatPacket { outcome: Err(Refusal::NoPathValidated), ..packet })
    }

    /// The least over the lanes that accept, for the timestamp of candidate `earliest`.
    fn headroom_ns(
        &self,
        candidates: &[Candidate],
        earliest: usize,
        span: Span,
        polarities: &[i8],
        config: &Config,
    ) -> f64 {
        let (grid, layout) = (&self.grid, &config.layout);
        let mut least = Least::new(self.peaks[earliest], self.waited_samples, *grid, config);
        for (candidate, &peak) in candidates.iter().zip(&self.peaks) {
            let Some(result) = candidate.result.filter(|result| result.accept) else { continue };
            let pulses = match config.core.sequential {
                true => result.accept_pulses as usize,
                false => layout.pulses(),
            };
            let tap = self.sts_start + f64::from(candidate.settings.tap) + ROUNDING;
            least.offer((0..pulses).map(|pulse| {
                let time = tap + layout.pulse_offset_samples(pulse) as f64;
                (grid.samples_needed(time, span.interpolator) - 1, pulse + 1 == pulses)
            }));

            let Some(raw) = &self.raw else { continue };
            for cut in raw::cuts(peak) {
                if least.could_fall(grid.last_before(cut, layout, 0))
                    && let Some(lane) = raw.lane(cut, grid, config)
                {
                    least.offer(lane.run(span, grid, polarities, config));
                }
            }
        }
        least.ns()
    }
}
