//! The code in docs/core.md, run as it is printed there.

use std::fs;

use crate::common::repo;
use crate::support::{SMALL, generated, shell};

/// The page's block of code that has `words` in it.
fn printed(words: &str) -> String {
    let page = fs::read_to_string(repo("docs/core.md")).unwrap();
    let block = page.split("```").skip(1).step_by(2).find(|block| block.contains(words));
    block.expect(words).split_once('\n').unwrap().1.into()
}

#[test]
fn an_rfsocs_words_and_a_pulsed_overflow_need_the_logic_shown() {
    let sandbox = generated(SMALL);
    sandbox.write("glue.v", printed("module mark_lost") + &printed("module from_converter"));
    // The testbench's steps to the end of `lost-samples`. Its overflow between two beats becomes a
    // pulse of one clock, which the next beat does not carry.
    let steps = sandbox.read("out/sim/radio_tb.txt");
    let steps = format!("{}E 0 0\n", steps.split_once("# abort").unwrap().0);
    let pulsed = steps.replace("S 0002 00000003\nB 02 ", "S 2 1\nS 0 2\nB 00 ");
    assert_ne!(pulsed, steps);
    sandbox.write("radio_tb.txt", pulsed);

    let wires = "
        wire [127:0] i_tdata, q_tdata;
        wire [255:0] as_converted, shifted;
        wire lost;
        genvar n;
        for (n = 0; n < 8; n = n + 1) begin : converter
          assign i_tdata[16*n+:16] = {tdata[32*n+:12], 4'hc};
          assign q_tdata[16*n+:16] = {tdata[32*n+16+:12], 4'h4};
          assign as_converted[32*n+:32] = {q_tdata[16*n+:16], i_tdata[16*n+:16]};
        end
        from_converter words (i_tdata, q_tdata, shifted);
        mark_lost flag (aclk, tuser[1], tvalid, tready, lost);
        radio_axi dut (";
    let testbench = sandbox.read("out/sim/radio_tb.v").replace("radio_axi dut (", wires);
    let run = |tdata: &str, lost: &str| {
        let wired = (testbench.replace("_tdata(tdata)", &format!("_tdata({tdata})")))
            .replace("_tuser(tuser)", &format!("_tuser({{tuser[4:2], {lost}, tuser[0]}})"));
        sandbox.write("tb.v", wired);
        shell(&sandbox, "iverilog -g2005 -s radio_tb -o tb tb.v glue.v out/rtl/*.v; vvp tb").stdout
    };
    for (tdata, lost, words) in [
        ("shifted", "lost", "PASS"),
        ("as_converted", "lost", "in packets: wrong data"),
        ("shifted", "tuser[1]", "in lost-samples: timed out"),
    ] {
        let output = run(tdata, lost);
        assert!(output.contains(words), "with {tdata} and {lost}: {output}");
    }
}

#[test]
fn the_drivers_example_returns_after_a_wipe() {
    let sandbox = generated(&SMALL.replace("radio", "firstpath"));
    let example = printed("firstpath_probe");
    let (include, body) = example.split_once('\n').unwrap();
    let program = format!(
        "{include}
         static uint32_t base[4096] = {{FIRSTPATH_ID_VALUE, 0, FIRSTPATH_CORE_VALUE}};
         static const uint8_t key[16], v[16];
         static const firstpath_lane settings = {{.threshold = 1}};
         static int verdict;
         static void example(void) {{ {body} verdict = 1 + secure; }}
         static int with(uint32_t status) {{
             base[FIRSTPATH_REG_STATUS / 4] = status;
             base[FIRSTPATH_REG_RESULT / 4] = 0x10101;
             verdict = 0;
             example();
             return verdict;
         }}
         int main(void) {{
             uint32_t armed = FIRSTPATH_STATUS_ARMED_MASK, keyed = FIRSTPATH_STATUS_KEYED_MASK;
             return with(armed) || with(keyed) || with(keyed | armed) ||
                    with(keyed | armed | FIRSTPATH_STATUS_READY_MASK) != 2;
         }}"
    );
    sandbox.write("example.c", program);
    let build = "gcc -std=c99 -Wall -Werror -I out/driver example.c out/driver/firstpath_driver.c";
    shell(&sandbox, &format!("{build}; timeout 20 ./a.out")).ok();
}
