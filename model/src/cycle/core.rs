//! `NAME_core`, clock for clock: the bit-true lane, with the hardware's delays put around it.

use std::collections::VecDeque;

use super::{
    Fault, Generator, GeneratorInputs, Inputs, LaneOutputs, Outputs, SUM_LATENCY_CLOCKS,
    TAP_SETTLE_CLOCKS, verdict_latency_clocks,
};
use crate::lane::{Stages, Tally};
use crate::{Complex, CoreParams, Invalid, LaneSettings, SAMPLES_PER_BEAT, StsLayout};

/// The core, from power-up.
#[derive(Clone, Debug)]
pub struct Core {
    params: CoreParams,
    generator: Generator,
    /// Each lane's cancel taps as last written.
    cancel: Vec<Vec<Complex<i32>>>,
    clocks_until_taps_settle: u32,
    packet: Option<Run>,
    done: bool,
    fault: Fault,
    lanes: [LaneOutputs; 8],
}

#[derive(Clone, Debug)]
struct Run {
    layout: StsLayout,
    start_phase: usize,
    illegal: bool,
    polarities: Vec<i8>,
    lanes: Vec<Lane>,
    /// Clocks and beats since the start.
    clocks: u64,
    beats: usize,
    /// Whether the last clock's beat takes a bit from the generator.
    advance: bool,
    last_pulse_clock: u64,
}

#[derive(Clone, Debug)]
struct Lane {
    settings: LaneSettings,
    pulses: usize,
    tally: Tally,
    /// Pulses in the pipeline, each with the clock at whose end it joins the sums.
    in_flight: VecDeque<(u64, Stages)>,
}

impl Core {
    /// Refuses a core that cannot be built.
    pub fn new(params: CoreParams) -> Result<Self, Invalid> {
        params.validate()?;
        let taps = vec![Complex::default(); params.cancel_taps as usize];
        Ok(Self {
            params,
            generator: Generator::default(),
            cancel: vec![taps; params.lanes as usize],
            clocks_until_taps_settle: TAP_SETTLE_CLOCKS - 1,
            packet: None,
            done: false,
            fault: Fault::None,
            lanes: Default::default(),
        })
    }

    /// The outputs, as they stand before the next edge.
    pub fn outputs(&self) -> Outputs {
        let generator = self.generator.outputs();
        let busy = self.packet.is_some();
        Outputs {
            keyed: generator.keyed,
            ready: generator.ready && self.clocks_until_taps_settle == 0 && !busy,
            busy,
            counter: generator.counter,
            done: self.done,
            fault: self.fault,
            lanes: self.lanes,
        }
    }

    /// One rising edge.
    pub fn clock(&mut self, inputs: &Inputs) {
        let Outputs { ready, busy, .. } = self.outputs();
        let start = inputs.valid && inputs.start && !inputs.rst;
        let fault = self.fault_of(inputs, start, ready);
        let advance = self.packet.as_ref().is_some_and(|packet| packet.advance);

        if start && fault == Fault::None {
            self.packet = Some(self.freeze(inputs));
        }
        let finished = self.run_packet(inputs);
        if start || inputs.rst {
            self.lanes = Default::default();
        }
        self.done = (busy || start) && (finished || fault != Fault::None);
        if busy || start || inputs.rst {
            self.fault = fault;
        }
        if let Some(packet) = self.packet.take_if(|_| self.done)
            && fault == Fault::None
        {
            for (lane, sums) in packet.lanes.iter().zip(&mut self.lanes) {
                let result = lane.tally.result(&self.params, &lane.settings);
                (sums.accept, sums.accept_pulses) = (result.accept, result.accept_pulses);
            }
        }

        let written = self.write_taps(inputs);
        self.clocks_until_taps_settle = match written || busy || inputs.rst {
            true => TAP_SETTLE_CLOCKS - 1,
            false => self.clocks_until_taps_settle.saturating_sub(1),
        };
        self.generator.clock(&GeneratorInputs {
            rst: inputs.rst,
            keys: inputs.keys,
            start,
            blocks: inputs.layout().blocks(),
            halt: !busy,
            advance,
        });
    }

    /// What would end a packet on this clock, most drastic cause first.
    fn fault_of(&self, inputs: &Inputs, start: bool, ready: bool) -> Fault {
        let causes = [
            (inputs.rst, Fault::Reset),
            (start && self.packet.is_some(), Fault::SecondStart),
            (start && !(ready && inputs.armed), Fault::NotReady),
            (inputs.halt || inputs.keys.key_wipe, Fault::Aborted),
            (inputs.lost, Fault::SamplesLost),
            (self.packet.as_ref().is_some_and(|packet| packet.illegal), Fault::IllegalSetting),
        ];
        causes.into_iter().find(|cause| cause.0).map_or(Fault::None, |cause| cause.1)
    }

    fn freeze(&self, inputs: &Inputs) -> Run {
        let lanes: Vec<Lane> = (inputs.lanes.iter().zip(&self.cancel))
            .map(|(ports, cancel)| {
                let mut settings = LaneSettings::new(ports.tap, ports.weight, ports.threshold);
                settings.cancel = cancel.clone();
                settings.shift = ports.shift % 32;
                settings.energy_shift = ports.energy_shift % 16;
                Lane { settings, pulses: 0, tally: Tally::default(), in_flight: VecDeque::new() }
            })
            .collect();
        let thresholds = 1..=self.params.max_threshold();
        let layout = inputs.layout();
        Run {
            layout,
            start_phase: inputs.start_phase as usize,
            illegal: inputs.length_code > 4
                || lanes.iter().any(|lane| !thresholds.contains(&lane.settings.threshold)),
            polarities: self.generator.next_polarities(layout.blocks()),
            lanes,
            clocks: 0,
            beats: 0,
            advance: false,
            last_pulse_clock: 0,
        }
    }

    /// Takes this clock's beat and lands the pulses that are due. True when the verdict is due.
    fn run_packet(&mut self, inputs: &Inputs) -> bool {
        let Some(packet) = &mut self.packet else { return false };
        packet.advance = false;
        if inputs.valid {
            packet.take_beat(&self.params, inputs);
        }
        for (lane, sums) in packet.lanes.iter_mut().zip(&mut self.lanes) {
            if let Some((_, pulse)) = lane.in_flight.pop_front_if(|due| due.0 == packet.clocks) {
                lane.tally.add_pulse(&self.params, &lane.settings, pulse.clamped, pulse.polarity);
                sums.metric += i64::from(pulse.clamped * i32::from(pulse.polarity));
                if self.params.energy_rule {
                    sums.energy += pulse.clamped.pow(2) as u64;
                }
            }
        }
        packet.clocks += 1;
        packet.lanes.iter().all(|lane| lane.pulses == packet.layout.pulses())
            && packet.clocks
                == packet.last_pulse_clock + u64::from(verdict_latency_clocks(&self.params))
    }

    fn write_taps(&mut self, inputs: &Inputs) -> bool {
        let mut written = false;
        for (ports, taps) in inputs.lanes.iter().zip(&mut self.cancel) {
            let [write_re, write_im] = ports.cancel_write;
            written |= write_re || write_im;
            if let Some(tap) = taps.get_mut(inputs.cancel_index as usize) {
                tap.re = if write_re { ports.cancel.re } else { tap.re };
                tap.im = if write_im { ports.cancel.im } else { tap.im };
            }
        }
        written
    }
}

impl Run {
    fn take_beat(&mut self, params: &CoreParams, inputs: &Inputs) {
        let layout = &self.layout;
        let spacing = layout.prf().spacing_samples();
        let first_sample = self.beats * SAMPLES_PER_BEAT;
        let in_segment = first_sample % layout.segment_stride_samples();
        self.advance = in_segment.is_multiple_of(spacing)
            && in_segment / spacing < layout.pulses_per_segment();
        self.beats += 1;

        for lane in self.lanes.iter_mut().filter(|lane| lane.pulses < layout.pulses()) {
            let pulse = lane.pulses;
            let position =
                self.start_phase + layout.pulse_offset_samples(pulse) + lane.settings.tap as usize;
            let Some(&sample) = inputs.samples.get(position - first_sample) else { continue };
            let earlier = &self.polarities[pulse - pulse % layout.pulses_per_segment()..pulse];
            let stages =
                Stages::of_pulse(params, &lane.settings, sample, earlier, self.polarities[pulse]);
            lane.in_flight.push_back((self.clocks + u64::from(SUM_LATENCY_CLOCKS) - 1, stages));
            lane.pulses += 1;
            self.last_pulse_clock = self.clocks;
        }
    }
}
