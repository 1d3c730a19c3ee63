//! What no port shows, seen by a Verilog testbench: the traces of a wiped key, and X.

use std::process::Command;

use firstpath_hdl::{Top, emit};
use firstpath_model::CoreParams;

/// The first line that `bench` prints, around the Verilog as `edit` leaves it.
fn first_line(top: Top, bench: &str, edit: fn(&str) -> String) -> String {
    let design = emit("t", &CoreParams::for_radio(), top).unwrap();
    let text: String = design.modules.iter().map(|module| edit(&module.text)).collect();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("all.v"), text + bench).unwrap();
    let run = |program: &str, arguments: &[&str]| {
        let output =
            Command::new(program).args(arguments).current_dir(&folder).output().expect(program);
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    run("iverilog", &["-g2005", "-s", "bench", "-o", "bench", "all.v"]);
    run("vvp", &["-n", "bench"]).lines().next().unwrap().into()
}

/// Clocks from a wipe until nothing depends on the old key.
fn clocks_to_forget(edit: fn(&str) -> String) -> u32 {
    first_line(Top::Sts, include_str!("wipe.v"), edit).parse().unwrap()
}

#[test]
fn the_key_and_all_made_from_it_are_gone_within_520_clocks() {
    assert!((128..520).contains(&clocks_to_forget(str::to_owned)));
}

#[test]
fn a_wipe_that_misses_one_byte_is_caught() {
    assert_eq!(clocks_to_forget(|text| text.replace("next_key_3 <= 8'd0;", "")), 1000);
}

#[test]
fn x_on_the_stream_during_reset_leaves_no_trace() {
    let bench = include_str!("unknown.v");
    let valid =
        bench.replace("IN_RESET = 1'bx", "IN_RESET = 1'b1").replace("1'b0 : 1'bx", "1'b0 : 1'b0");
    assert_eq!(first_line(Top::Rx, bench, str::to_owned), "known");
    assert_eq!(first_line(Top::Rx, &valid, str::to_owned), "known");
    let never_in_reset = |text: &str| match text.contains("module t_converter_streams") {
        true => text.replace("!aresetn", "1'b0"),
        false => text.into(),
    };
    assert_eq!(first_line(Top::Rx, &valid, never_in_reset), "X");
}
