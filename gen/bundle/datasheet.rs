//! The datasheet of one configuration.

use std::ops::RangeInclusive;

use firstpath_hdl::{Design, Direction, Top};
use firstpath_model::cycle::{self, Fault};
use firstpath_model::settings::Tuning;
use firstpath_model::threshold::{Bound, Security};
use firstpath_model::{CoreParams, LaneSettings};
use firstpath_sim::formats::config::Config;

use super::template::fill;
use super::{radio_datasheet, vivado};
use crate::parts;
use crate::table::table;

const SEQUENTIAL: &str = "\n\nThe core is sequential. A lane tests that rule on its running sums after \
    every 32nd pulse, counted\nover all segments, and accepts if any test passes. `accept_pulses`, or the \
    register `ACCEPT_PULSES`,\nis the count at the first that did, and 0 without an accept. The sums still \
    cover every pulse, the\nverdict still waits for the end, and any fault still cancels it.";

const SECURE_BUS: &str = "\n\nThe AXI top refuses a non-secure access, which has `AxPROT[1]` high: it gets \
    SLVERR, changes\nnothing and reads 0.";

const OF_CORE: &str = "This is the core of a secure IEEE 802.15.4z HRP UWB receiver. Finding the packet \
    and estimating the\nchannel are left to the radio around it.";

const OF_RADIO: &str = "This is an IEEE 802.15.4z HRP UWB radio for secure ranging: a receiver that turns a \
    converter's\nsamples into timestamps, a transmitter, and the two joined. The core inside the receiver \
    is a top too.";

pub fn text(config: &Config, tops: &[(Top, Design)]) -> String {
    let core = config.core();
    let clamp = match (core.is_sign(), core.clamp_limit()) {
        (true, _) => "+1 if p >= 0, else -1".into(),
        (false, limit) => format!("floor(p / 2^shift), held within -{limit} to {limit}"),
    };
    let rule = match core.energy_rule {
        true => "(metric - threshold) 2^energy_shift >= sum of x^2",
        false => "metric >= threshold",
    };
    let faults = Fault::ALL.iter().map(|&(fault, name, meaning)| {
        vec![(fault as u32).to_string(), format!("`{name}`"), meaning.into()]
    });
    let names: Vec<String> = tops.iter().map(|(top, _)| format!("`{}`", top.name())).collect();
    let paragraph = |note: Option<String>| note.map_or(String::new(), |it| format!("\n\n**{it}**"));
    let values = [
        ("NAME", config.name()),
        ("VERSION", env!("CARGO_PKG_VERSION")),
        ("CONFIG", &config.to_toml()),
        ("SCALE", &(1 << core.cancel_frac_bits).to_string()),
        ("TAPS", &core.cancel_taps.to_string()),
        ("CLAMP", &clamp),
        ("RULE", rule),
        ("RANGES", &ranges(core)),
        ("LANES", &format!("{} lane{}", core.lanes, if core.lanes == 1 { "" } else { "s" })),
        ("BOUND", Bound::default_for(core).name()),
        ("THRESHOLDS", &thresholds(core)),
        ("TIMING", &timing(config)),
        ("FAULTS", &table(&["Fault", "Name", "Cause"], faults)),
        ("TOPS", &names.join(", ")),
        ("PORTS", &tops.iter().map(ports).collect::<Vec<_>>().join("\n\n")),
        ("SEQUENTIAL", if core.sequential { SEQUENTIAL } else { "" }),
        ("SECURE_BUS", if core.secure_bus { SECURE_BUS } else { "" }),
        ("PART_NOTE", &paragraph(parts::doubt(config.part()))),
        ("SELF_TEST_NOTE", &paragraph(vivado::self_test_note(config))),
        ("WHAT", if core.radio.is_some() { OF_RADIO } else { OF_CORE }),
        ("RADIO", &radio_datasheet::text(config)),
        ("ARTY_PART", vivado::arty_part(config)),
    ];
    fill(include_str!("datasheet.md"), &values)
}

fn ranges(core: &CoreParams) -> String {
    let rows: [(&str, bool, RangeInclusive<i32>); 7] = [
        ("Each sample's I and Q", true, core.sample_range()),
        ("`tap`", true, 0..=LaneSettings::MAX_TAP as i32),
        ("Each part of `weight`", true, core.weight_range()),
        ("Each part of a `cancel` tap", core.cancel_taps > 0, core.cancel_range()),
        ("`shift`", !core.is_sign(), 0..=31),
        ("`threshold`", true, 1..=core.max_threshold() as i32),
        ("`energy_shift`", core.energy_rule, 0..=15),
    ];
    let built = rows.into_iter().filter(|(_, built, _)| *built);
    let rows = built.map(|(name, _, range)| {
        vec![name.into(), range.start().to_string(), range.end().to_string()]
    });
    table(&["Value", "From", "To"], rows)
}

fn thresholds(core: &CoreParams) -> String {
    let row = |pulses: usize| {
        let cell = |rho: f64| {
            let security = Security::for_core(core, rho, None);
            match security.and_then(|security| Tuning::new(core, pulses, &security)) {
                Ok(it) if core.energy_rule => {
                    format!("{}, shift {}", it.threshold(), it.energy_shift())
                }
                Ok(it) => it.threshold().to_string(),
                Err(_) => "out of reach".into(),
            }
        };
        vec![pulses.to_string(), cell(1e-6), cell(0.5f64.powi(30)), cell(Security::DEFAULT_RHO)]
    };
    let header = ["Pulses in the STS", "rho = 1e-6", "rho = 2^-30", "rho = 2^-48"];
    table(&header, [2048, 4096, 8192, 16384, 32768].map(row))
}

fn timing(config: &Config) -> String {
    let waits = [
        (
            "The last beat that a lane needs, to `done`",
            cycle::verdict_latency_clocks(config.core()),
        ),
        ("The last write of a cancel tap, to `ready`", cycle::TAP_SETTLE_CLOCKS),
        ("The last write of the key or V, to `ready`", cycle::STS_SETTLE_CLOCKS),
    ];
    let rows = waits.map(|(wait, clocks)| {
        let ns = 1000.0 * f64::from(clocks) / config.clock_mhz();
        vec![wait.into(), clocks.to_string(), format!("{ns:.0}")]
    });
    table(&["From and to", "Clocks", &format!("ns at {} MHz", config.clock_mhz())], rows)
}

fn ports((top, design): &(Top, Design)) -> String {
    let clock = [&format!("`{}`", design.clock), "in", "1", "The clock; its rising edge counts."];
    let rows = design.ports.iter().map(|port| {
        let shape = match port.bits / port.field_bits {
            1 => port.bits.to_string(),
            fields => format!("{fields} x {}", port.field_bits),
        };
        let direction = if port.direction == Direction::In { "in" } else { "out" };
        vec![format!("`{}`", port.name), direction.into(), shape, port.doc.clone()]
    });
    let rows = std::iter::once(clock.map(String::from).into()).chain(rows);
    let table = table(&["Port", "Direction", "Bits", "Meaning"], rows);
    format!("### `{}`\n\n{}.\n\n{table}", design.top, top.about())
}
