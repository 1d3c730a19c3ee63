//! A bus master that drives the AXI top's cycle model, and records the ports for the engines.

use firstpath_hdl::Port;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::map::{self, address, lane_address, mask};
use super::model::{Axi, Inputs, Outputs};
use super::traffic::{self, Action, Manner, RESET_CLOCKS, Write};
use crate::cosim::plan::{Plan, Step, settings_of};
use crate::cosim::reference::{Check, LaneProbes, PATIENCE_CLOCKS, Probe, Reference};
use crate::cosim::stream::beats;
use crate::cosim::trace::Trace;
use crate::formats::input::Result;
use crate::formats::vector::{Case, Vector};

/// Follows `plan`, loads the vector, streams it at line rate, and reads and acknowledges its result.
pub(in crate::cosim) fn reference(
    vector: &Vector,
    plan: &Plan,
    ports: &[Port],
    version: u32,
) -> Result<Reference> {
    let core = &vector.core;
    let mut bus = Master {
        inputs: Inputs::default(),
        model: Axi::new(core, version)?,
        trace: Trace::new(ports),
        checks: Vec::new(),
        parts: Vec::new(),
        manner: Manner::PLAIN,
        hesitation: None,
    };
    // Every input starts at 0, so this clock is a reset.
    bus.clock();
    (bus.inputs.aresetn, bus.inputs.bready, bus.inputs.rready) = (true, true, true);
    bus.clock();
    let version = Action::Read { name: "VERSION", address: address("VERSION"), value: version };
    let planned = plan.steps.iter().flat_map(|step| traffic::actions(core, step));
    [version].into_iter().chain(traffic::opening(core)).chain(planned).for_each(|it| bus.act(it));
    bus.begin(None);

    let [key, v] = [traffic::words("KEY", vector.key.expose()), traffic::words("V", vector.v)];
    bus.write(&[key, v, vec![traffic::layout_write(&vector.layout, None)]].concat());
    bus.poll_ready();
    let estimate_clock = bus.trace.clocks();
    let arm = (address("CONTROL"), mask("CONTROL_ARM"));
    bus.write(&[traffic::lane_writes(core, &settings_of(vector), true), vec![arm]].concat());
    let settings_clocks = bus.poll_ready().map(|clock| clock - estimate_clock);
    let stream = beats(vector).into_iter().flat_map(|it| traffic::actions(core, &Step::Beat(it)));
    stream.for_each(|action| bus.act(action));
    let latency_clocks = bus.wait("irq", |outputs| outputs.irq).map(|clocks| clocks + 1);

    let (packet, counter) = (plan.packets + 1, vector.v as u32);
    let verdict = [("RESULT_FAULT", 0), ("RESULT_OVERRUN", 0), ("RESULT_PACKET", packet)];
    let result = bus.expect("RESULT", &[&verdict[..], &[("RESULT_VALID", 1)]].concat());
    bus.expect("RESULT_COUNTER", &[("RESULT_COUNTER_FIRST", counter)]);
    bus.expect("COUNTER", &[("COUNTER_NEXT", counter.wrapping_add(vector.layout.blocks()))]);
    let lanes = (0..vector.lanes.len()).map(|lane| LaneProbes {
        metric: bus.read(lane_address(lane, "METRIC")),
        energy: bus.read(lane_address(lane, "ENERGY")),
        accept: Probe { mask: 1 << mask("RESULT_ACCEPT").trailing_zeros() << lane, ..result },
        accept_pulses: core.sequential.then(|| bus.read(lane_address(lane, "ACCEPT_PULSES"))),
    });
    let lanes = lanes.collect();

    bus.write(&[(address("ACKNOWLEDGE"), map::word(&[("ACKNOWLEDGE_PACKET", packet)]))]);
    bus.expect("RESULT", &[("RESULT_VALID", 0), ("RESULT_ACCEPT", 0)]);
    bus.expect_port("irq", 0);
    bus.clock();
    let Master { trace, checks, parts, .. } = bus;
    Ok(Reference { trace, settings_clocks, latency_clocks, checks, lanes, parts })
}

struct Master {
    inputs: Inputs,
    model: Axi,
    trace: Trace,
    checks: Vec<Check>,
    parts: Vec<(usize, Option<Case>)>,
    manner: Manner,
    /// While this is set, each channel's VALID or READY comes late at random.
    hesitation: Option<Random>,
}

impl Master {
    fn act(&mut self, action: Action) {
        match action {
            Action::Case(case) => self.begin(Some(case)),
            Action::Manner(manner) => self.manner = manner,
            Action::Writes(writes) => self.write(&writes),
            Action::Read { name, address, value } => {
                let probe = self.read(address);
                self.checks.push(Check { name, probe, value });
            }
            Action::AwaitReady => _ = self.poll_ready(),
            Action::AwaitInterrupt => _ = self.wait("irq", |outputs| outputs.irq),
            Action::Beat { user, samples } => {
                (self.inputs.tuser, self.inputs.tdata, self.inputs.tvalid) = (user, samples, true);
                self.expect_port("s_axis_tready", 1);
                self.clock();
                self.inputs.tvalid = false;
            }
            Action::Stall { user, clocks } => {
                self.inputs.tuser = user;
                (0..clocks).for_each(|_| self.clock());
            }
            Action::Reset => {
                self.inputs.aresetn = false;
                (0..RESET_CLOCKS).for_each(|_| self.clock());
                self.inputs.aresetn = true;
                self.clock();
            }
        }
    }

    fn begin(&mut self, case: Option<Case>) {
        self.parts.push((self.trace.clocks(), case));
        self.hesitation = (case == Some(Case::Bus)).then(|| Random::seed_from_u64(1));
        (self.inputs.bready, self.inputs.rready) = (true, true);
    }

    fn hesitates(&mut self) -> bool {
        self.hesitation.as_mut().is_some_and(|random| random.random())
    }

    fn expect_port(&mut self, name: &'static str, value: u32) {
        self.checks.push(Check { name, probe: Probe::next(&self.trace, name, 0), value });
    }

    fn clock(&mut self) {
        if self.hesitation.is_some() {
            (self.inputs.bready, self.inputs.rready) = (!self.hesitates(), !self.hesitates());
        }
        let (inputs, outputs) = (self.inputs, self.model.outputs);
        for (valid, response) in [(outputs.bvalid, "s_axi_bresp"), (outputs.rvalid, "s_axi_rresp")]
        {
            if valid {
                self.expect_port(response, self.manner.response);
            }
        }
        macro_rules! record {
            ($from:ident, $prefix:literal: $($port:ident),*) => {
                $(self.trace.put(concat!($prefix, stringify!($port)), [i64::from($from.$port)]);)*
            };
        }
        record!(inputs, "": aresetn);
        record!(inputs, "s_axi_": awaddr, awprot, awvalid, wdata, wstrb, wvalid, bready);
        record!(inputs, "s_axi_": araddr, arprot, arvalid, rready);
        record!(inputs, "s_axis_": tuser, tvalid);
        record!(outputs, "s_axi_": awready, wready, bresp, bvalid, arready, rdata, rresp, rvalid);
        record!(outputs, "s_axis_": tready);
        record!(outputs, "": irq);
        let parts = inputs.tdata.iter().flat_map(|sample| [sample.re, sample.im]);
        self.trace.put("s_axis_tdata", parts.map(i64::from));
        self.trace.end_clock();
        self.model.clock(&inputs);
    }

    /// Clocks until an output is high, and returns how many that took. If it never is, a check fails.
    fn wait(&mut self, port: &'static str, is_high: fn(&Outputs) -> bool) -> Option<usize> {
        let mut clocks = 0;
        while clocks < PATIENCE_CLOCKS && !is_high(&self.model.outputs) {
            self.clock();
            clocks += 1;
        }
        self.expect_port(port, 1);
        (clocks < PATIENCE_CLOCKS).then_some(clocks)
    }

    /// Writes as fast as the top takes them, without waiting for each response.
    fn write(&mut self, writes: &[Write]) {
        (self.inputs.wstrb, self.inputs.awprot) = (self.manner.strobes, self.manner.protection);
        for &(address, data) in writes {
            while !(self.inputs.awvalid && self.inputs.wvalid) {
                if !self.hesitates() {
                    (self.inputs.awaddr, self.inputs.awvalid) = (address, true);
                }
                if !self.hesitates() {
                    (self.inputs.wdata, self.inputs.wvalid) = (data, true);
                }
                self.clock();
            }
            self.wait("s_axi_awready", |outputs| outputs.awready);
            self.expect_port("s_axi_wready", 1);
            self.clock();
            (self.inputs.awvalid, self.inputs.wvalid) = (false, false);
        }
        self.wait("s_axi_bvalid", |outputs| outputs.bvalid);
        while self.model.outputs.bvalid {
            self.clock();
        }
    }

    /// Returns where the data shows in the trace.
    fn read(&mut self, address: u32) -> Probe {
        // The top ignores the two low bits of an address.
        self.inputs.araddr =
            address | u32::from(self.hesitates()) | u32::from(self.hesitates()) << 1;
        (self.inputs.arprot, self.inputs.arvalid) = (self.manner.protection, true);
        self.wait("s_axi_arready", |outputs| outputs.arready);
        self.clock();
        self.inputs.arvalid = false;
        self.wait("s_axi_rvalid", |outputs| outputs.rvalid);
        let probe = Probe::next(&self.trace, "s_axi_rdata", 0);
        while self.model.outputs.rvalid {
            self.clock();
        }
        probe
    }

    fn expect(&mut self, register: &str, fields: &[(&'static str, u32)]) -> Probe {
        let word = self.read(address(register));
        for &(name, value) in fields {
            self.checks.push(Check { name, probe: Probe { mask: mask(name), ..word }, value });
        }
        word
    }

    /// The clock on which a read first shows the core ready.
    fn poll_ready(&mut self) -> Option<usize> {
        (0..PATIENCE_CLOCKS).find_map(|_| {
            let ready = Probe { mask: mask("STATUS_READY"), ..self.read(address("STATUS")) };
            (ready.read(&self.trace) == Some(1)).then_some(ready.clock)
        })
    }
}
