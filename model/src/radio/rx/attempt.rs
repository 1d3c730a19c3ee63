//! One packet, from its SFD to its result.

use super::edge::{self, EdgeLane};
use super::estimate::Estimate;
use super::front::Lock;
use super::picker::pick;
use super::stamp::Evidence;
use super::units::ClockOffset;
use super::{Candidate, Cause, Probe, RxReport, Settings, lanes, stamp, wrap_ticks};
use crate::{Complex, CoreParams, Sample, lane, sts};

/// A packet ends this many beats after its last segment, when every lane has its verdict.
const VERDICT_BEATS: u32 = 72;

/// What reaches the lanes on one clock.
pub(super) struct Late {
    pub samples: [i8; 16],
    pub spoiled: bool,
    /// For the edge lane.
    pub uninterpolated: [i8; 16],
}

pub(super) struct Attempt {
    report: RxReport,
    v: u128,
    samples: Vec<Sample>,
    edge: Option<EdgeLane>,
}

impl Attempt {
    /// Fixes all that comes from SYNC, for a core that will start on clock `start`.
    pub fn plan(
        core: &CoreParams,
        settings: &Settings,
        (lock, start): (Lock, u64),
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
        let (radio, first) =
            (core.radio.unwrap_or_default(), choice.lanes[0].zip(lanes[0].as_ref()));
        let edge = first.filter(|_| core.has_edge_lane()).map(|(path, lane)| {
            let strength = path.level - estimate.interference_level();
            let aim_ticks = edge::aim_ticks(
                &radio,
                settings.layout.prf(),
                lock.clock_offset,
                path.position_ticks,
                strength,
            );
            probe(Probe { block: "aim", values: &[aim_ticks] });
            EdgeLane::new(&radio, lock, start, aim_ticks, lane.settings.weight)
        });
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
        Self { report, v: 0, samples: Vec::new(), edge }
    }

    /// The core starts, and takes `v`.
    pub fn start(&mut self, v: u128) {
        (self.v, self.report.counter) = (v, v as u32);
    }

    /// Takes a beat of each delayed stream. The packet has ended if this gives its cause.
    pub fn clock(
        &mut self,
        core: &CoreParams,
        settings: &Settings,
        Late { samples, spoiled, uninterpolated }: &Late,
        probe: &mut impl FnMut(Probe),
    ) -> Option<Cause> {
        if self.report.clock_offset.unsigned_abs() > settings.clock_limit {
            return Some(Cause::ClockOffset);
        } else if !(1..=core.max_threshold()).contains(&settings.threshold) {
            return Some(Cause::IllegalSetting);
        } else if self.samples.len() == 8 * (settings.span_beats() + VERDICT_BEATS) as usize {
            return Some(self.judge(core, settings, probe));
        }
        let sample = |parts: &[i8; 2]| {
            let [re, im] = parts.map(|part| lanes::core_sample(core, part.into()));
            Sample::new(re, im)
        };
        self.edge.iter_mut().for_each(|edge| edge.clock(uninterpolated));
        self.samples.extend(samples.as_chunks().0.iter().map(sample));
        spoiled.then_some(Cause::SamplesLost)
    }

    pub fn end(self, cause: Cause) -> RxReport {
        RxReport { cause, ..self.report }
    }

    fn judge(
        &mut self,
        core: &CoreParams,
        settings: &Settings,
        probe: &mut impl FnMut(Probe),
    ) -> Cause {
        let (report, layout) = (&mut self.report, &settings.layout);
        let polarities = sts::polarities(&settings.key, self.v, layout.pulses());
        for lane in report.lanes.iter_mut().flatten() {
            // The edge lane's share can take the largest thresholds out of range, and then none runs.
            lane.result = lane::run(core, layout, &lane.settings, &polarities, &self.samples).ok();
        }
        let Some(index) = stamp::earliest(&report.lanes) else { return Cause::NoPathValidated };
        let lane = report.lanes[index].as_ref().expect("it accepted");
        let offset = ClockOffset::from_bits(report.clock_offset);
        let of_lane = |lane: &Option<Candidate>| {
            let Candidate { settings, result, .. } = lane.as_ref()?;
            let crossing = result.filter(|result| result.accept)?.accept_pulses;
            let pulses = if core.sequential { crossing } else { layout.pulses() as u32 };
            Some(Evidence::of_lane(settings.tap, offset, pulses))
        };
        // The edge lane is on the first lane's path, so it counts only if that one is stamped.
        let of_edge =
            self.edge.as_ref().filter(|_| of_lane(&report.lanes[0]).is_some()).and_then(|edge| {
                let pulses = edge.accept_pulses(core, layout, &polarities, lane.settings.threshold);
                let values = [pulses.is_some().into(), pulses.unwrap_or(0) as i32];
                probe(Probe {
                    block: "edge",
                    values: &values[..1 + usize::from(pulses.is_some())],
                });
                let (read_ticks, clock_offset) = (edge.read_ticks, ClockOffset::ZERO);
                Some(Evidence { read_ticks, clock_offset, accept_pulses: pulses? })
            });
        let radio = core.radio.unwrap_or_default();
        let headroom = |it| stamp::headroom_ticks(&radio, settings, lane.position_ticks, it);
        let headrooms = report.lanes.iter().filter_map(of_lane).chain(of_edge).map(headroom);
        report.headroom_ticks = headrooms.min().expect("a lane accepted");
        (report.lane, report.snr) = (index, lane.snr);
        if (1..report.headroom_ticks).contains(&settings.max_headroom_ticks) {
            return Cause::Headroom;
        }
        report.rmarker_ticks = wrap_ticks(report.origin_ticks, lane.position_ticks);
        Cause::Secure
    }
}
