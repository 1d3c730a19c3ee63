//! Constraints and Vivado scripts, from the templates in `constraints/`.

use firstpath_hdl::{Design, Top};
use firstpath_sim::formats::config::Config;

use super::template::{description, fill};
use crate::parts::is_7_series;

const OUT_OF_CONTEXT: &str = include_str!("../../constraints/ooc.xdc");
const CLOCK_SOURCE: &str = include_str!("../../constraints/clock_source_7series.xdc");
const ARTY_PINS: &str = include_str!("../../constraints/arty_a7.xdc");
const BUILD: &str = include_str!("../../constraints/build.tcl");
const RADIO_SELF_TEST: &str = include_str!("../../constraints/radio_self_test.tcl");
const PACKAGE_IP: &str = include_str!("../../constraints/package_ip.tcl");

pub fn build_script(config: &Config) -> (String, String) {
    let tops: Vec<_> = Top::of(config.core()).map(Top::name).collect();
    let large_part = Some(arty_part(config)).filter(|part| part.starts_with("xc7a100"));
    let large_part = ("LARGE_ARTY_PART", large_part.unwrap_or("xc7a100tcsg324-1"));
    let radio = fill(RADIO_SELF_TEST, &[("ARTY_PART", arty_part(config)), large_part]);
    let (arty_part, is_for_a_board, radio) = match config.core().radio {
        None => (arty_part(config), r#"$kind eq "selftest""#, ""),
        Some(_) => ("[firstpath_arty_part]", "[string match *selftest $kind]", &*radio),
    };
    let values = [
        ("NAME", config.name()),
        ("PART", config.part()),
        ("ARTY_PART", arty_part),
        ("TOPS", &tops.join(" ")),
        ("IS_FOR_A_BOARD", is_for_a_board),
        ("RADIO_SELF_TEST", radio),
    ];
    ("vivado/build.tcl".into(), fill(BUILD, &values))
}

/// The script that makes IP of a top with a register map.
pub fn packaging(config: &Config, top: Top) -> (String, String) {
    let ip = if top == Top::Axi { "ip".into() } else { format!("{}_ip", top.name()) };
    let values = [
        ("TOP", &*format!("{}_{}", config.name(), top.name())),
        ("PART", config.part()),
        ("IP", &ip),
        ("DESCRIPTION", description(top)),
    ];
    (format!("vivado/package_{ip}.tcl"), fill(PACKAGE_IP, &values))
}

/// The board's pins for a self-test, and for any other top its clock.
pub fn constraints(config: &Config, top: Top, design: &Design) -> (String, String) {
    let name = design.top.as_str();
    let board = match top {
        Top::SelfTest => Some([
            "A7-35 or A7-100",
            "A7-35",
            "LD5: the right STS was accepted. LD6: the wrong one was rejected.",
        ]),
        Top::RadioSelfTest => Some([
            "A7-100",
            "A7-100",
            "LD5: the first path was stamped. LD6: the forged one was rejected.",
        ]),
        _ => None,
    };
    if let Some([boards, board, leds]) = board {
        let values = [("TOP", name), ("BOARDS", boards), ("BOARD", board), ("LEDS", leds)];
        return (format!("constraints/{name}_arty_a7.xdc"), fill(ARTY_PINS, &values));
    }
    // Down to a picosecond, so that meeting the constraint means meeting the clock.
    let period_ns = format!("{:.3}", (1e6 / config.clock_mhz()).floor() / 1e3);
    let clock_source = if is_7_series(config.part()) { CLOCK_SOURCE } else { "" };
    let values = [
        ("TOP", name),
        ("CLOCK", design.clock),
        ("CLOCK_MHZ", &config.clock_mhz().to_string()),
        ("PERIOD_NS", &period_ns),
    ];
    let text = fill(&format!("{OUT_OF_CONTEXT}{clock_source}"), &values);
    (format!("constraints/{name}_ooc.xdc"), text)
}

/// The configuration's part if the Arty's pins fit it, and otherwise that of the Arty A7-35.
pub fn arty_part(config: &Config) -> &str {
    match config.part() {
        part if part.starts_with("xc7a") && part.contains("csg324") => part,
        _ => "xc7a35ticsg324-1L",
    }
}

pub fn self_test_note(config: &Config) -> Option<String> {
    let (part, arty_part) = (config.part(), arty_part(config));
    (part != arty_part).then(|| {
        format!(
            "The self-test has the pins of an Arty A7, so it is built for {arty_part}, not for \
             {part}. Every other top is built for {part}."
        )
    })
}

/// The RFSoC 4x2's block design, for a radio, with `@name@` still in it.
pub fn rfsoc_script(core: &firstpath_model::CoreParams) -> Option<(String, String)> {
    let radio = core.radio?;
    let text = include_str!("../../constraints/rfsoc_4x2.tcl")
        .replace("@SEPARATE_IQ@", &radio.separate_iq.to_string())
        .replace("@RISE_PS@", &radio.rise_ps.to_string());
    Some(("vivado/rfsoc_4x2.tcl".into(), text))
}
