//! Constraints and Vivado scripts, from the templates in `constraints/`.

use firstpath_hdl::Design;
use firstpath_sim::config::Config;

use super::{Tops, fill};
use crate::report::is_7_series;

const OUT_OF_CONTEXT: &str = include_str!("../../../constraints/ooc.xdc");
const CLOCK_SOURCE: &str = include_str!("../../../constraints/clock_source_7series.xdc");
const ARTY_PINS: &str = include_str!("../../../constraints/arty_a7.xdc");
const BUILD: &str = include_str!("../../../constraints/build.tcl");
const PACKAGE_IP: &str = include_str!("../../../constraints/package_ip.tcl");

pub fn files(config: &Config, tops: &Tops) -> Vec<(String, String)> {
    let script =
        [("NAME", config.name()), ("PART", config.part()), ("ARTY_PART", arty_part(config))];
    let self_test = &tops.self_test.top;
    let mut files = vec![
        (format!("constraints/{self_test}_arty_a7.xdc"), fill(ARTY_PINS, &[("TOP", self_test)])),
        ("vivado/build.tcl".into(), fill(BUILD, &script)),
        ("vivado/package_ip.tcl".into(), fill(PACKAGE_IP, &script)),
    ];
    files.extend([&tops.sts, &tops.core, &tops.axi].map(|design| out_of_context(config, design)));
    files
}

/// The configuration's part if it is an Arty's, and otherwise that of the Arty A7-35.
pub fn arty_part(config: &Config) -> &str {
    match config.part() {
        part if part.starts_with("xc7a") && part.contains("csg324") => part,
        _ => "xc7a35ticsg324-1L",
    }
}

fn out_of_context(config: &Config, design: &Design) -> (String, String) {
    // Down to a picosecond, so that meeting the constraint means meeting the clock.
    let period_ns = format!("{:.3}", (1e6 / config.clock_mhz()).floor() / 1e3);
    let clock_source = if is_7_series(config.part()) { CLOCK_SOURCE } else { "" };
    let values = [
        ("TOP", design.top.as_str()),
        ("CLOCK", design.clock),
        ("CLOCK_MHZ", &config.clock_mhz().to_string()),
        ("PERIOD_NS", &period_ns),
    ];
    let text = fill(&format!("{OUT_OF_CONTEXT}{clock_source}"), &values);
    (format!("constraints/{}_ooc.xdc", design.top), text)
}
