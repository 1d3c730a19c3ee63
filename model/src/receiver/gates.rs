//! A result of the receiver in gates, in the terms of this one.

use super::{Candidate, Config, Packet, Refusal};
use crate::lane::LaneResult;
use crate::radio::TICKS_PER_SAMPLE;
use crate::radio::host::{Outcome, TICKS_PER_NS, unwrap_ticks};
use crate::radio::rx::{Cause, Report, level};
use crate::{Complex, LaneSettings};

const SAMPLE_TICKS: i64 = TICKS_PER_SAMPLE as i64;

impl Refusal {
    /// None for a timestamp, and for a result with no packet behind it.
    #[doc(hidden)]
    pub fn of_gates(cause: Cause) -> Option<Self> {
        match cause {
            Cause::NoPathValidated => Some(Self::NoPathValidated),
            Cause::ClockOffset => Some(Self::ClockOffset),
            Cause::Headroom => Some(Self::Headroom),
            Cause::SamplesLost => Some(Self::SamplesLost),
            _ => None,
        }
    }
}

impl Packet {
    /// A SYNC that the gates were following when the recording ended. They tell nothing of it.
    #[doc(hidden)]
    pub fn cut_off_in_gates(v: u128, config: &Config) -> Self {
        Self::cut_off(0.0, v, config)
    }

    /// `position` gives the place in the recording of a time that is so many ticks after the
    /// strongest path. The lanes' settings and sums are in no register, so they are left at 0.
    #[doc(hidden)]
    pub fn of_gates(outcome: &Outcome, config: &Config, position: impl Fn(i64) -> f64) -> Self {
        let Outcome { report, lanes } = outcome;
        let origin_ticks = origin_ticks(outcome);
        let tap_db = |tap: usize| {
            let Complex { re, im } = report.taps.get(tap)?;
            let snr = level::level(level::power([*re, *im])) - report.noise_level;
            Some(Report { snr, ..Report::empty(report.cause, 0) }.snr_db())
        };
        let stamped =
            lanes.get(report.lane).filter(|it| it.accept).and_then(|it| it.position_ticks);
        let mut paths: Vec<i32> = lanes.iter().filter_map(|lane| lane.position_ticks).collect();
        paths.sort_unstable();
        paths.dedup();
        let candidate = |&ticks: &i32| {
            let accept = lanes.iter().any(|it| it.accept && it.position_ticks == Some(ticks));
            let result = LaneResult { metric: 0, energy: 0, accept, accept_pulses: 0 };
            let tap = ((i64::from(ticks) + SAMPLE_TICKS / 2) / SAMPLE_TICKS) as usize;
            Candidate {
                position: position(origin_ticks.unwrap_or(0) + i64::from(ticks)),
                snr_db: tap_db(tap).filter(|_| stamped != Some(ticks)).unwrap_or(report.snr_db()),
                settings: LaneSettings::new(tap as u32, Complex::ZERO, 0),
                result: (outcome.was_judged() && origin_ticks.is_some()).then_some(result),
            }
        };
        // A lone lane that gave no timestamp leaves only the strongest tap to go by.
        let strongest_tap = || {
            let taps = report.taps.iter().zip(0..);
            taps.max_by_key(|(tap, _)| level::power([tap.re, tap.im])).map_or(0, |it| it.1)
        };
        let first_ticks = origin_ticks.unwrap_or_else(|| -SAMPLE_TICKS * strongest_tap());
        let point = |tap| Some((position(first_ticks + SAMPLE_TICKS * tap as i64), tap_db(tap)?));

        let index = paths.iter().position(|&ticks| Some(ticks) == stamped);
        let refusal = Refusal::of_gates(report.cause).unwrap_or(Refusal::NoPathValidated);
        let v = config.v >> u32::BITS << u32::BITS | u128::from(report.counter);
        Self {
            clock_ppm: report.clock_ppm(),
            strongest_path: Some(position(0)),
            candidates: paths.iter().map(candidate).collect(),
            outcome: index.filter(|_| report.cause == Cause::Secure).ok_or(refusal),
            headroom_ns: stamped.map(|_| f64::from(report.headroom_ticks) / TICKS_PER_NS),
            response: (0..).map_while(point).collect(),
            ..Self::cut_off(report.cfo_hz(), v, config)
        }
    }
}

/// When the estimate's tap 0 was, after the strongest path. A timestamp is taken as it was given.
fn origin_ticks(Outcome { report, lanes }: &Outcome) -> Option<i64> {
    if report.cause == Cause::Secure {
        let after = unwrap_ticks(report.rmarker_ticks, report.strongest_ticks);
        let position = lanes.get(report.lane)?.position_ticks?;
        return Some(after - report.strongest_ticks as i64 - i64::from(position));
    }
    let strongest = lanes.last().filter(|_| lanes.len() > 1)?;
    Some(-i64::from(strongest.position_ticks?))
}
