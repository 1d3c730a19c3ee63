//! The testbench that lets a [`Device`](super::Device) talk to a Verilog simulator.

use firstpath_hdl::{Design, Direction, Port};

pub(in crate::cosim) const TOP: &str = "firstpath_live";
pub(in crate::cosim) const VERILATOR_MAIN: &str = include_str!("harness.cpp");

/// What a simulation is started for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::cosim) enum Purpose {
    /// A short trace, compared on every clock. An X or a path from an input must show.
    Replay,
    /// A long run with a host, for which speed matters most.
    Host,
}

/// A signal inside a top, which can be watched like an output.
#[derive(Clone, Debug)]
pub(in crate::cosim) struct Inner {
    /// Instance names and then the signal's, joined by dots.
    pub path: String,
    pub bits: u32,
    pub field_bits: u32,
}

/// The testbench for a module called `top` with the ports of `design`. Signals are numbered as the
/// ports are, and `inner` follows them.
pub(in crate::cosim) fn verilog(
    design: &Design,
    top: &str,
    inner: &[Inner],
    purpose: Purpose,
) -> String {
    // In hex, one X would spoil its neighbours in the digit.
    let radix = if purpose == Purpose::Replay { 'b' } else { 'h' };
    let (mut signals, mut report, mut apply) = (Vec::new(), Vec::new(), Vec::new());
    let mut watch = |index: usize, name: &str, bits: u32| {
        report.push(format!(
            "      if (live_watched[{index}])\n        \
             if (live_fresh[{index}] || {name} !== {name}_before) begin\n          \
             $display(\"@live %0h {index:x} %{radix}\", live_clock, {name});\n          \
             {name}_before = {name};\n        end"
        ));
        format!("  wire [{0}:0] {name};\n  reg [{0}:0] {name}_before;", bits - 1)
    };
    let mut connections = vec![format!("      .{}(live_edge)", design.clock)];
    for (index, Port { name, bits, direction, .. }) in design.ports.iter().enumerate() {
        connections.push(format!("      .{name}({name})"));
        if *direction == Direction::In {
            signals.push(format!("  reg [{}:0] {name} = 0;", bits - 1));
            apply.push(format!("            {index}: {name} <= live_value[{}:0];", bits - 1));
        } else {
            signals.push(watch(index, name, *bits));
        }
    }
    let inner_wires = (design.ports.len()..).zip(inner).map(|(index, Inner { path, bits, .. })| {
        let name = format!("live_inner_{index}");
        format!("{}\n  assign {name} = live_top.{path};", watch(index, &name, *bits))
    });
    let inner_wires = inner_wires.collect::<Vec<_>>().join("\n");
    let widest = design.ports.iter().map(|port| port.bits).fold(32, u32::max);
    include_str!("harness.v")
        .replace("@WIDEST@", &widest.to_string())
        .replace("@READS_LATE@", if purpose == Purpose::Replay { "1" } else { "0" })
        .replace("@COUNT@", &(design.ports.len() + inner.len()).to_string())
        .replace("@SIGNALS@", &signals.join("\n"))
        .replace("@CONNECTIONS@", &connections.join(",\n"))
        .replace("@INNER@", &inner_wires)
        .replace("@REPORT@", &report.join("\n"))
        .replace("@APPLY@", &apply.join("\n"))
        .replace("@TOP@", top)
}
