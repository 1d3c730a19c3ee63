//! A bus master for the AXI top, running in rust-hdl, that records the ports for other engines.

use firstpath_hdl::registers::{ID_VALUE, core_value, version_value};
use firstpath_hdl::{Direction, Simulator, Top};

use super::map::{self, Write, address, lane_address, mask};
use crate::cosim::{self, Check, PATIENCE_CLOCKS, Probe, Reference, Trace};
use crate::formats::input::Result;
use crate::formats::vector::Vector;

/// Loads a vector, streams it at line rate, and reads and acknowledges its result.
pub(crate) fn reference(vector: &Vector) -> Result<Reference> {
    let mut bus = Master::new(cosim::simulator(&vector.core, Top::Axi)?);
    // Every input starts at 0, so this clock is a reset.
    bus.clock();
    for port in ["aresetn", "s_axi_bready", "s_axi_rready"] {
        bus.set(port, &[1]);
    }
    bus.set("s_axi_wstrb", &[0b1111]);
    bus.clock();
    bus.expect("ID", &[("ID_MAGIC", ID_VALUE)]);
    for (name, value) in [("VERSION", version_value()), ("CORE", core_value(&vector.core))] {
        let probe = bus.read(address(name));
        bus.checks.push(Check { name, probe, value });
    }

    bus.write(&[(address("INTERRUPT"), mask("INTERRUPT_ENABLE"))]);
    bus.write(&map::sts_writes(vector));
    bus.poll_ready();
    let estimate_clock = bus.trace.clocks();
    bus.write(&map::lane_writes(vector));
    let settings_clocks = bus.poll_ready().map(|clock| clock - estimate_clock);

    bus.set("s_axis_tvalid", &[1]);
    for (user, data) in map::beats(vector) {
        bus.set("s_axis_tuser", &[user.into()]);
        bus.set("s_axis_tdata", &data);
        bus.expect_port("s_axis_tready", 1);
        bus.clock();
    }
    bus.set("s_axis_tvalid", &[0]);
    let latency_clocks = bus.wait("irq").map(|clocks| clocks + 1);

    let verdict = [("RESULT_FAULT", 0), ("RESULT_OVERRUN", 0), ("RESULT_PACKET", 1)];
    let result = bus.expect("RESULT", &[&verdict[..], &[("RESULT_VALID", 1)]].concat());
    let counter = vector.v as u32;
    bus.expect("RESULT_COUNTER", &[("RESULT_COUNTER_FIRST", counter)]);
    bus.expect("COUNTER", &[("COUNTER_NEXT", counter.wrapping_add(vector.layout.blocks()))]);
    let lanes = (0..vector.lanes.len()).map(|lane| {
        let [metric, energy] = ["METRIC", "ENERGY"].map(|name| bus.read(lane_address(lane, name)));
        let accept = 1 << mask("RESULT_ACCEPT").trailing_zeros() << lane;
        [metric, energy, Probe { mask: accept, ..result }]
    });
    let lanes = lanes.collect();

    bus.write(&[(address("ACKNOWLEDGE"), map::word(&[("ACKNOWLEDGE_PACKET", 1)]))]);
    bus.expect("RESULT", &[("RESULT_VALID", 0), ("RESULT_ACCEPT", 0)]);
    bus.expect_port("irq", 0);
    bus.clock();
    Ok(Reference { trace: bus.trace, settings_clocks, latency_clocks, checks: bus.checks, lanes })
}

struct Master {
    simulator: Simulator,
    trace: Trace,
    checks: Vec<Check>,
}

impl Master {
    fn new(simulator: Simulator) -> Self {
        let mut trace = Trace::new(simulator.ports());
        for port in simulator.ports().iter().filter(|port| port.direction == Direction::In) {
            trace.put(&port.name, std::iter::repeat(0));
        }
        Self { simulator, trace, checks: Vec::new() }
    }

    fn set(&mut self, port: &str, fields: &[i64]) {
        self.simulator.set(self.trace.index_of(port), fields);
        self.trace.put(port, fields.iter().copied());
    }

    fn is_high(&mut self, port: &str) -> bool {
        self.simulator.get(self.trace.index_of(port)) != [0]
    }

    fn probe(&self, port: &'static str) -> Probe {
        Probe { port, field: 0, clock: self.trace.clocks(), mask: u32::MAX }
    }

    fn expect_port(&mut self, name: &'static str, value: u32) {
        self.checks.push(Check { name, probe: self.probe(name), value });
    }

    fn clock(&mut self) {
        for (valid, response) in [("s_axi_bvalid", "s_axi_bresp"), ("s_axi_rvalid", "s_axi_rresp")]
        {
            if self.is_high(valid) {
                self.expect_port(response, 0);
            }
        }
        self.trace.put_outputs(self.trace.clocks(), &mut self.simulator);
        self.trace.end_clock();
        self.simulator.clock();
    }

    /// Clocks until an output is high, and returns how many that took. If it never is, a check fails.
    fn wait(&mut self, port: &'static str) -> Option<usize> {
        let mut clocks = 0;
        while clocks < PATIENCE_CLOCKS && !self.is_high(port) {
            self.clock();
            clocks += 1;
        }
        self.expect_port(port, 1);
        (clocks < PATIENCE_CLOCKS).then_some(clocks)
    }

    /// Writes as fast as the top takes them, without waiting for each response.
    fn write(&mut self, writes: &[Write]) {
        for &(address, data) in writes {
            self.set("s_axi_awaddr", &[address.into()]);
            self.set("s_axi_wdata", &[data.into()]);
            self.set("s_axi_awvalid", &[1]);
            self.set("s_axi_wvalid", &[1]);
            self.wait("s_axi_awready");
            self.expect_port("s_axi_wready", 1);
            self.clock();
        }
        self.set("s_axi_awvalid", &[0]);
        self.set("s_axi_wvalid", &[0]);
        self.wait("s_axi_bvalid");
        self.clock();
    }

    /// Returns where the data shows in the trace.
    fn read(&mut self, address: u32) -> Probe {
        self.set("s_axi_araddr", &[address.into()]);
        self.set("s_axi_arvalid", &[1]);
        self.wait("s_axi_arready");
        self.clock();
        self.set("s_axi_arvalid", &[0]);
        self.wait("s_axi_rvalid");
        let probe = self.probe("s_axi_rdata");
        self.clock();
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
