//! The FuseSoC core files.

use firstpath_hdl::{Design, Top};
use firstpath_sim::formats::config::Config;

use super::template::{description, fill, rtl_paths};

const TESTBENCH: &str = "  testbench:
    files:
      - sim/@CORE@_tb.v: {file_type: verilogSource}
      - sim/@CORE@_tb.txt: {file_type: user, copyto: @CORE@_tb.txt}
";

const SIM: &str = "
  sim:
    description: The self-checking testbench, in Icarus Verilog
    filesets: [rtl, testbench]
    toplevel: @CORE@_tb
    flow: sim
    flow_options:
      tool: icarus
";

pub fn file(config: &Config, top: Top, design: &Design) -> (String, String) {
    // The AXI top holds the other two that a design would instantiate, so it has the bare name.
    let core = if top == Top::Axi { config.name() } else { &design.top };
    let rtl: Vec<String> = rtl_paths(design).map(|path| format!("      - {path}")).collect();
    let if_tested = |template| match top {
        Top::Axi | Top::Rx => fill(template, &[("CORE", core)]),
        _ => String::new(),
    };
    let values = [
        ("CORE", core),
        ("TOP", &design.top),
        ("VERSION", env!("CARGO_PKG_VERSION")),
        ("DESCRIPTION", description(top)),
        ("RTL", &rtl.join("\n")),
        ("TESTBENCH", &if_tested(TESTBENCH)),
        ("SIM", &if_tested(SIM)),
    ];
    (format!("{core}.core"), fill(include_str!("fusesoc.template"), &values))
}
