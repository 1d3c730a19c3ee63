//! Drives the cycle models and records their ports.

use firstpath_hdl::Top;
use firstpath_model::cycle::{
    Core, Generator, GeneratorInputs, GeneratorOutputs, Inputs, KeyInputs, LaneInputs, Outputs,
};
use firstpath_model::{CoreParams, LaneSettings, Sample};

use super::hardware::design;
use super::plan::settings_of;
use super::reference::PATIENCE_CLOCKS;
use super::stream::beat;
use super::trace::Trace;
use crate::formats::input::Result;
use crate::formats::vector::Vector;

/// `NAME_core` from power-up.
#[derive(Clone, Debug)]
pub struct Bench {
    /// The next clock's inputs. Strobes, such as `valid` and `rst`, clear after each clock.
    pub inputs: Inputs,
    core: CoreParams,
    model: Core,
    trace: Trace,
}

impl Bench {
    /// Refuses a core that cannot be built.
    pub fn new(core: &CoreParams) -> Result<Self> {
        Ok(Self {
            inputs: Inputs::default(),
            core: *core,
            model: Core::new(*core)?,
            trace: Trace::new(&design("bench", core, Top::Core)?.ports),
        })
    }

    /// The outputs after the last edge.
    pub fn outputs(&self) -> Outputs {
        self.model.outputs()
    }

    /// The ports on every clock so far.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    pub(super) fn into_trace(self) -> Trace {
        self.trace
    }

    /// One rising edge.
    pub fn clock(&mut self) {
        record_core(&mut self.trace, &self.core, &self.inputs, &self.model.outputs());
        self.model.clock(&self.inputs);
        let inputs = &mut self.inputs;
        (inputs.rst, inputs.halt, inputs.valid, inputs.start, inputs.lost) = Default::default();
        clear_strobes(&mut inputs.keys);
        inputs.lanes.iter_mut().for_each(|lane| lane.cancel_write = [false; 2]);
    }

    /// Clocks until `reached` holds, and returns how many that took. `None` if it never does.
    pub fn wait(&mut self, reached: impl Fn(&Outputs) -> bool) -> Option<usize> {
        (0..PATIENCE_CLOCKS).find(|_| {
            let there = reached(&self.outputs());
            if !there {
                self.clock();
            }
            there
        })
    }

    /// Sets a vector's layout and lanes, writes one cancel tap a clock, and raises `armed`.
    /// The key and V are the caller's to load.
    pub fn load_settings(&mut self, vector: &Vector) {
        self.inputs.set_layout(&vector.layout);
        self.set_lanes(&settings_of(vector), true);
        self.inputs.armed = true;
    }

    pub(super) fn set_lanes(&mut self, lanes: &[LaneSettings], with_cancel: bool) {
        for (ports, settings) in self.inputs.lanes.iter_mut().zip(lanes) {
            *ports = LaneInputs::from(settings);
        }
        for index in 0..if with_cancel { self.core.cancel_taps } else { 0 } {
            self.inputs.cancel_index = index;
            for (ports, settings) in self.inputs.lanes.iter_mut().zip(lanes) {
                ports.cancel = settings.cancel.get(index as usize).copied().unwrap_or_default();
                ports.cancel_write = [true; 2];
            }
            self.clock();
        }
    }

    /// Puts beat `index` of a packet on the inputs, with the STS starting at `inputs.start_phase`.
    /// False once the samples have run out.
    pub fn offer_beat(&mut self, samples: &[Sample], index: usize) -> bool {
        let Some(beat) = beat(samples, self.inputs.start_phase as usize, index) else {
            return false;
        };
        (self.inputs.samples, self.inputs.valid, self.inputs.start) =
            (beat.samples, true, index == 0);
        true
    }

    /// Streams a packet at line rate. Returns the clocks from its last beat to `done`.
    pub fn run_packet(&mut self, samples: &[Sample]) -> Option<usize> {
        let mut index = 0;
        while self.offer_beat(samples, index) {
            self.clock();
            if self.outputs().done {
                return Some(1);
            }
            index += 1;
        }
        self.wait(|outputs| outputs.done).map(|clocks| clocks + 1)
    }
}

/// `NAME_sts` from power-up.
#[derive(Clone, Debug)]
pub struct StsBench {
    /// The next clock's inputs. Strobes, such as `advance` and `rst`, clear after each clock.
    pub inputs: GeneratorInputs,
    model: Generator,
    trace: Trace,
}

impl StsBench {
    /// A generator with no key.
    pub fn new() -> Result<Self> {
        let trace = Trace::new(&design("bench", &CoreParams::default(), Top::Sts)?.ports);
        Ok(Self { inputs: GeneratorInputs::default(), model: Generator::default(), trace })
    }

    /// The outputs after the last edge.
    pub fn outputs(&self) -> GeneratorOutputs {
        self.model.outputs()
    }

    /// The ports on every clock so far.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// One rising edge.
    pub fn clock(&mut self) {
        let (inputs, outputs, trace) = (&mut self.inputs, self.model.outputs(), &mut self.trace);
        record!(trace, inputs: rst, start, blocks, halt, advance);
        record!(trace, outputs: keyed, ready, busy, counter, valid, negative);
        record_keys(trace, &inputs.keys);
        trace.end_clock();
        self.model.clock(inputs);
        (inputs.rst, inputs.start, inputs.halt, inputs.advance) = Default::default();
        clear_strobes(&mut inputs.keys);
    }
}

/// Records each named field on the port of the same name.
macro_rules! record {
    ($trace:expr, $from:ident: $($port:ident),*) => {
        $($trace.put(stringify!($port), [i64::from($from.$port)]);)*
    };
    ($trace:expr, each $lanes:expr => $($port:ident),*) => {
        $($trace.put(stringify!($port), $lanes.iter().map(|lane| i64::from(lane.$port)));)*
    };
}
use record;

fn record_core(trace: &mut Trace, core: &CoreParams, inputs: &Inputs, outputs: &Outputs) {
    record!(trace, inputs: rst, bprf, length_code, extra_segments, cancel_index, armed, halt);
    record!(trace, inputs: valid, start, start_phase, lost);
    record!(trace, each inputs.lanes => tap, shift, threshold, energy_shift);
    let lanes = || inputs.lanes.iter();
    trace.put("weight", lanes().flat_map(|it| [it.weight.re, it.weight.im]).map(i64::from));
    trace.put("cancel", lanes().flat_map(|it| [it.cancel.re, it.cancel.im]).map(i64::from));
    trace.put("cancel_write", lanes().flat_map(|it| it.cancel_write).map(i64::from));
    trace.put("samples", inputs.samples.iter().flat_map(|it| [it.re, it.im]).map(i64::from));
    record_keys(trace, &inputs.keys);

    record!(trace, outputs: keyed, ready, busy, counter, done);
    record!(trace, each outputs.lanes => accept, metric);
    trace.put("energy", outputs.lanes.iter().map(|lane| lane.energy as i64));
    if core.sequential {
        record!(trace, each outputs.lanes => accept_pulses);
    }
    trace.put("fault", [outputs.fault as i64]);
    trace.end_clock();
}

fn record_keys(trace: &mut Trace, keys: &KeyInputs) {
    let bits = |mask: u16| (0..16).map(move |bit| i64::from(mask >> bit & 1));
    trace.put("key", keys.key.expose().to_le_bytes().map(i64::from));
    trace.put("v", keys.v.to_le_bytes().map(i64::from));
    trace.put("key_load", bits(keys.key_load));
    trace.put("v_load", bits(keys.v_load));
    record!(trace, keys: key_wipe);
}

fn clear_strobes(keys: &mut KeyInputs) {
    (keys.key_load, keys.v_load, keys.key_wipe) = Default::default();
}
