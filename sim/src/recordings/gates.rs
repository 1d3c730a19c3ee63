//! The results of the receiver in gates, in a recording's terms.

use firstpath_model::Complex;
use firstpath_model::radio::TICKS_PER_SAMPLE;
use firstpath_model::radio::host::{Outcome, TICKS_PER_NS, unwrap_ticks};
use firstpath_model::radio::rx::{Cause, level};
use firstpath_model::receiver::{Config, Refusal};
use firstpath_model::threshold::Headroom;

use super::{ChannelView, CheckedPath, Scan, Summary, notes};
use crate::formats::sigmf::Reader;

const SAMPLE_TICKS: i64 = TICKS_PER_SAMPLE as i64;

impl Summary {
    /// `position` gives the place in the recording of a time that is so many ticks after the
    /// strongest path. Nothing is made of an STS that `is_cut_off` by the recording's end.
    pub(super) fn of_gates(
        outcome: &Outcome,
        config: &Config,
        position: impl Fn(i64) -> f64,
        is_cut_off: bool,
    ) -> (Self, ChannelView) {
        let Outcome { report, lanes } = outcome;
        let origin_ticks = origin_ticks(outcome);
        let tap_db = |tap: usize| {
            let Complex { re, im } = report.taps.get(tap)?;
            Some(level::decibels(level::level(level::power([*re, *im])) - report.noise_level))
        };
        let stamped =
            lanes.get(report.lane).filter(|it| it.accept).and_then(|it| it.position_ticks);
        let mut paths: Vec<i32> = lanes.iter().filter_map(|lane| lane.position_ticks).collect();
        paths.sort_unstable();
        paths.dedup();
        let was_judged = outcome.was_judged() && origin_ticks.is_some() && !is_cut_off;
        let candidate = |&ticks: &i32| {
            let accept = lanes.iter().any(|it| it.accept && it.position_ticks == Some(ticks));
            let tap = ((i64::from(ticks) + SAMPLE_TICKS / 2) / SAMPLE_TICKS) as usize;
            CheckedPath {
                position: position(origin_ticks.unwrap_or(0) + i64::from(ticks)),
                snr_db: tap_db(tap).filter(|_| stamped != Some(ticks)).unwrap_or(report.snr_db()),
                accept: was_judged.then_some(accept),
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
        let validated = index.filter(|_| report.cause == Cause::Secure).ok_or(refusal);
        let validated = if is_cut_off { Err(Refusal::CutOff) } else { validated };
        let candidates = Vec::from_iter(paths.iter().map(candidate));
        let headroom_ns = f64::from(report.headroom_ticks) / TICKS_PER_NS;
        let summary = Self {
            cfo_hz: report.cfo_hz(),
            carrier_ppm: report.cfo_hz() / config.carrier_hz * 1e6,
            clock_ppm: report.clock_ppm(),
            strongest_path: Some(position(0)),
            headroom_ns: (stamped.is_some() && !is_cut_off).then_some(headroom_ns),
            ..Self::new(&candidates, validated, config.key, v)
        };
        (summary, ChannelView { response: (0..).map_while(point).collect(), candidates })
    }
}

impl Scan {
    /// `worst` is the largest headroom, and the look-ahead that adds to it.
    pub(crate) fn of_gates(
        results: Vec<(Summary, ChannelView)>,
        keep: Option<usize>,
        (next_v, (headroom, look_ahead_ns)): (u128, (Headroom, f64)),
        reader: &Reader,
        config: &Config,
    ) -> Self {
        let (mut packets, mut channels): (Vec<_>, Vec<_>) = results.into_iter().unzip();
        if keep != Some(Self::KEEP_ALL) {
            channels = Vec::from_iter(keep.and_then(|index| channels.into_iter().nth(index)));
        }
        packets.iter_mut().for_each(|packet| packet.add_times(reader));
        let mut notes = reader.notes().to_vec();
        notes.extend(notes::of_results(&packets, &[], reader, config));
        let (frames, kept, explained) = (vec![None; packets.len()], None, true);
        Self { packets, frames, kept, channels, notes, next_v, headroom, look_ahead_ns, explained }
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
