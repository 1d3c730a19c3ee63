//! One packet, from its SFD to its result.

use super::estimate::Estimate;
use super::front::Lock;
use super::picker::pick;
use super::units::ClockOffset;
use super::{Beat, Candidate, Cause, Probe, RxReport, Settings, lanes, stamp, wrap_ticks};
use crate::{Complex, CoreParams, Sample, lane, sts};

/// A packet ends this many beats after its last segment, when every lane has its verdict.
const VERDICT_BEATS: u32 = 72;

pub(super) struct Attempt {
    report: RxReport,
    v: u128,
    samples: Vec<Sample>,
}

impl Attempt {
    /// Fixes all that comes from SYNC.
    pub fn plan(
        core: &CoreParams,
        settings: &Settings,
        lock: Lock,
        estimate: &Estimate,
        probe: &mut impl FnMut(Probe),
    ) -> Self {
        let choice = pick(estimate, core.lanes as usize);
        let candidates = choice.lanes.iter().enumerate().map(|(lane, path)| {
            let path = path.as_ref()?;
            let values = &[path.position_ticks, path.level, path.tap as i32, path.tap_level];
            probe(Probe { block: "picker", values });
            Some(Candidate {
                position_ticks: path.position_ticks,
                snr: path.level - estimate.noise_level,
                settings: lanes::settings(core, settings, estimate, path, &choice.lanes[..lane]),
                result: None,
            })
        });
        let lanes: Vec<_> = candidates.collect();
        for Candidate { settings, .. } in lanes.iter().flatten() {
            let (tap, shift) = (settings.tap as i32, settings.shift as i32);
            let values = &[tap, settings.weight.re, settings.weight.im, shift];
            probe(Probe { block: "lanes", values });
        }
        let strongest = choice.strongest.map_or((0, 0), |path| (path.position_ticks, path.level));
        let report = RxReport {
            strongest_ticks: wrap_ticks(lock.origin_ticks, strongest.0),
            snr: strongest.1 - estimate.noise_level,
            clock_offset: lock.clock_offset.to_bits(),
            carrier_offset: lock.carrier_offset.to_bits(),
            gain_step: lock.gain_step,
            lanes,
            origin_ticks: lock.origin_ticks,
            taps: estimate.taps.iter().map(|&[re, im]| Complex::new(re, im)).collect(),
            noise_level: estimate.noise_level,
            ..RxReport::empty(Cause::NoPathValidated, 0)
        };
        Self { report, v: 0, samples: Vec::new() }
    }

    /// The core starts, and takes `v`.
    pub fn start(&mut self, v: u128) {
        (self.v, self.report.counter) = (v, v as u32);
    }

    /// Takes a beat of the delayed stream. The packet has ended if this gives its cause.
    pub fn clock(
        &mut self,
        core: &CoreParams,
        settings: &Settings,
        (samples, spoiled): &(Beat, bool),
    ) -> Option<Cause> {
        if self.report.clock_offset.unsigned_abs() > settings.clock_limit {
            return Some(Cause::ClockOffset);
        } else if !(1..=core.max_threshold()).contains(&settings.threshold) {
            return Some(Cause::IllegalSetting);
        } else if self.samples.len() == 8 * (settings.span_beats() + VERDICT_BEATS) as usize {
            return Some(self.judge(core, settings));
        }
        let sample = |parts: &[i32; 2]| {
            Sample::new(lanes::core_sample(core, parts[0]), lanes::core_sample(core, parts[1]))
        };
        self.samples.extend(samples.as_chunks().0.iter().map(sample));
        spoiled.then_some(Cause::SamplesLost)
    }

    pub fn end(self, cause: Cause) -> RxReport {
        RxReport { cause, ..self.report }
    }

    fn judge(&mut self, core: &CoreParams, settings: &Settings) -> Cause {
        let (report, layout) = (&mut self.report, &settings.layout);
        let polarities = sts::polarities(&settings.key, self.v, layout.pulses());
        for lane in report.lanes.iter_mut().flatten() {
            let result = lane::run(core, layout, &lane.settings, &polarities, &self.samples);
            lane.result = Some(result.expect("the blocks give only legal settings"));
        }
        let Some(index) = stamp::earliest(&report.lanes) else { return Cause::NoPathValidated };
        let lane = report.lanes[index].as_ref().expect("it accepted");
        let crossing = lane.result.filter(|_| core.sequential).map(|result| result.accept_pulses);
        let (place, pulses) = ((lane.settings.tap, lane.position_ticks), layout.pulses() as u32);
        let offset = ClockOffset::from_bits(report.clock_offset);
        report.headroom_ticks =
            stamp::headroom_ticks(settings, offset, place, crossing.unwrap_or(pulses));
        (report.lane, report.snr) = (index, lane.snr);
        if (1..report.headroom_ticks).contains(&settings.max_headroom_ticks) {
            return Cause::Headroom;
        }
        report.rmarker_ticks = wrap_ticks(report.origin_ticks, lane.position_ticks);
        Cause::Secure
    }
}
