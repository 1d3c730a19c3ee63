//! A wipe leaves no trace of the key in the generator.

use std::process::Command;

use firstpath_hdl::{Top, emit};
use firstpath_model::CoreParams;

/// Clocks from a wipe until nothing depends on the old key, in the Verilog as `edit` leaves it.
fn clocks_to_forget(edit: fn(&str) -> String) -> u32 {
    let design = emit("t", &CoreParams::default(), Top::Sts).unwrap();
    let text: String = design.modules.iter().map(|module| edit(&module.text)).collect();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("all.v"), text + include_str!("wipe.v")).unwrap();
    let run = |program: &str, arguments: &[&str]| {
        let output =
            Command::new(program).args(arguments).current_dir(&folder).output().expect(program);
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    run("iverilog", &["-g2005", "-s", "bench", "-o", "bench", "all.v"]);
    run("vvp", &["-n", "bench"]).lines().next().unwrap().parse().unwrap()
}

#[test]
fn the_key_and_all_made_from_it_are_gone_within_520_clocks() {
    assert!((128..520).contains(&clocks_to_forget(str::to_owned)));
}

#[test]
fn a_wipe_that_misses_one_byte_is_caught() {
    assert_eq!(clocks_to_forget(|text| text.replace("next_key_3 <= 8'd0;", "")), 1000);
}
