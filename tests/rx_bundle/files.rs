//! The register maps, the attributes, the FuseSoC file and the testbench.

use std::fs;

use firstpath_hdl::registers::{self, Map};
use firstpath_hdl::{Top, emit};
use firstpath_model::CoreParams;

use crate::common::repo;
use crate::{generated, shell};

#[test]
fn registers_do_not_overlap_and_keep_the_offsets_of_the_axi_top() {
    let mut core = CoreParams::for_radio();
    core.lanes = 8;
    for map in Map::ALL {
        let all = map.registers(&core);
        for pair in all.windows(2) {
            assert!(pair[0].offset + 4 * pair[0].words <= pair[1].offset, "{}", pair[1].name);
        }
        for register in &all {
            let taken = register.fields.iter().map(|field| field.mask());
            let bits: u32 = register.fields.iter().map(|field| field.bits).sum();
            assert_eq!(
                taken.fold(0, |all, mask| all | mask).count_ones(),
                bits,
                "{}",
                register.name
            );
        }
        for released in registers::GLOBAL {
            assert_eq!(map.address(released.name), released.offset);
        }
    }
}

#[test]
fn every_port_of_a_bus_is_in_its_vivado_interface() {
    for (separate_iq, buses) in [(false, "s_axi:s_axis"), (true, "s_axi:s_axis_i:s_axis_q")] {
        let mut core = CoreParams::for_radio();
        core.radio.as_mut().unwrap().separate_iq = separate_iq;
        let design = emit("t", &core, Top::Rx).unwrap();
        let text = &design.modules.last().unwrap().text;
        assert!(text.contains(&format!("ASSOCIATED_BUSIF {buses},")));
        for port in design.ports.iter().filter(|port| port.name.starts_with("s_axi")) {
            let (bus, role) = port.name.rsplit_once('_').unwrap();
            assert!(
                text.contains(&format!(":1.0 {bus} {}\"", role.to_uppercase())),
                "{}",
                port.name
            );
        }
    }
}

#[test]
fn the_manual_has_the_current_map_and_systemrdl_takes_every_one() {
    for lanes in [1, 8] {
        let (sandbox, core) = generated(&format!("core.lanes = {lanes}\n[radio]"));
        let run = shell(&sandbox, "python3 -B \"$REPO/tests/cosim/cocotb/register_map.py\"").ok();
        assert_eq!(run.stderr, "");
        for map in Map::ALL {
            let words: u32 = map.registers(&core).iter().map(|register| register.words).sum();
            let line = format!("firstpath_{}.rdl {words} registers", map.top());
            assert!(run.stdout.contains(&line), "{}", run.stdout);
        }
        let fullest = format!("{}_registers.md", Map::ALL.last().unwrap().top());
        let page = fs::read_to_string(repo("docs/radio-registers.md")).unwrap();
        assert!(
            page == sandbox.read(&format!("out/{fullest}")),
            "copy {fullest} to docs/radio-registers.md"
        );
    }
}

/// With the stream and the word length that the other tests lack.
const SMALL: &str =
    "core = { lanes = 1, cancel_taps = 3 }\nradio = { adc_bits = 10, separate_iq = true }";
const ICARUS: &str =
    "cd out; iverilog -g2005 -o tb -f firstpath_rx.f sim/firstpath_rx_tb.v; vvp tb";
const FUSESOC: &str = "cd out; fusesoc --cores-root . run --target";

#[test]
#[ignore = "slow"]
fn fusesoc_runs_the_whole_testbench() {
    let run = shell(&generated(SMALL).0, &format!("{FUSESOC} sim firstpath_rx")).ok();
    assert!(run.stdout.contains("PASS: 3 results"), "{}", run.stdout);
}

#[test]
#[ignore = "slow"]
fn the_testbench_finds_a_fault_in_the_channel_estimate() {
    let (sandbox, _) = generated(SMALL);
    // The last tap that is read differs, so that one run shows all that comes before it passing.
    let path = "out/sim/firstpath_rx_tb.txt";
    let steps = sandbox.read(path);
    let packet: Vec<&str> = steps.lines().take_while(|line| *line != "# replay").collect();
    let last = packet.iter().rposition(|line| line.starts_with("R ")).unwrap();
    let address = &packet[last][2..5];
    let fault = format!(
        "always @* if (s_axi_araddr == 12'h{address}) force receiver.tap_re = 16'h5a5a;\nendmodule"
    );
    let top = "out/rtl/firstpath_rx.v";
    sandbox.write(top, sandbox.read(top).replace("endmodule", &fault));
    let run = shell(&sandbox, ICARUS).exits(1);
    let expected = format!("FAIL: line {} of the vectors, in packet: wrong data", last + 1);
    assert!(run.stdout.contains(&expected), "{}", run.stdout);
}

#[test]
#[ignore = "slow"]
fn fusesoc_lints_and_the_testbench_finds_a_fault_in_a_register() {
    let (sandbox, _) = generated(SMALL);
    shell(&sandbox, &format!("{FUSESOC} lint firstpath_rx")).ok();

    let top = "out/rtl/firstpath_rx.v";
    let fault = "initial force registers.file.rise_ticks = 12'd0;\nendmodule";
    sandbox.write(top, sandbox.read(top).replace("endmodule", fault));
    let output = shell(&sandbox, ICARUS).exits(1).stdout;
    assert!(
        output.contains("Address 098") && output.contains("in settings: wrong data"),
        "{output}"
    );

    assert!(shell(&sandbox, "vvp out/tb").exits(1).stdout.contains("+vectors=PATH"));
    let cut = "head -n 20 out/sim/firstpath_rx_tb.txt > cut.txt; vvp out/tb +vectors=cut.txt";
    assert!(shell(&sandbox, cut).exits(1).stdout.contains("cut short"));
}
