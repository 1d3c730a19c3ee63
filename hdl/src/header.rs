//! The comment that opens each top: configuration, ports, packing, scaling and latency.

use firstpath_model::{CoreParams, cycle};

use crate::{Direction, Port, Top};

pub fn of(core: &CoreParams, top: Top, ports: &[Port]) -> String {
    let sections = match top {
        Top::Sts => vec![port_list(top, ports), generator_timing()],
        Top::SelfTest => vec![configuration(core), port_list(top, ports)],
        Top::Axi => {
            vec![configuration(core), port_list(top, ports), scaling(core), axi_timing(core)]
        }
        Top::Core => {
            vec![configuration(core), port_list(top, ports), scaling(core), core_timing(core)]
        }
    };
    sections.iter().map(|section| format!("\n{section}\n")).collect()
}

fn configuration(core: &CoreParams) -> String {
    let keys = toml::to_string(core).expect("numbers and flags are TOML");
    keys.lines().fold("[core]".into(), |text, line| format!("{text}\n  {line}"))
}

fn port_list(top: Top, ports: &[Port]) -> String {
    let name_columns = ports.iter().map(|port| port.name.len()).max().unwrap_or(0);
    let mut text = format!(
        "Ports, all on the rising edge of {}. \"8 x 2\" is 8 fields of 2 bits, with field 0 in the \
         low bits. Signed fields are two's complement. Outputs depend on registers alone.",
        top.clock()
    );
    for Port { name, direction, bits, field_bits, doc } in ports {
        let direction = if *direction == Direction::In { "in" } else { "out" };
        let shape = match bits / field_bits {
            1 => bits.to_string(),
            fields => format!("{fields} x {field_bits}"),
        };
        text += &format!("\n  {name:name_columns$} {direction:3} {shape:>7}  {doc}");
    }
    text
}

fn scaling(core: &CoreParams) -> String {
    let (limit, scale) = (core.clamp_limit(), 1 << core.cancel_frac_bits);
    let clamp = match core.is_sign() {
        true => "+1 if p >= 0, else -1".into(),
        false => format!("floor(p / 2^shift), held within -{limit} to {limit}"),
    };
    let rule = match core.energy_rule {
        true => "(metric - threshold) * 2^energy_shift >= energy, the sum of x^2",
        false => "metric >= threshold",
    };
    format!(
        "Scaling, for pulse n with polarity s[n] and sample y at the lane's tap. Nothing else rounds.\n\
         \x20 d = {scale} * y - sum of cancel[z - 1] * s[n - z] for z from 1 to {}\n\
         \x20 p = weight.re * d.re + weight.im * d.im\n\
         \x20 x = {clamp}\n\
         \x20 metric = sum of x * s[n]\n\
         \x20 accept = {rule}\n\
         \x20 threshold is 1 to {}",
        core.cancel_taps,
        core.max_threshold()
    )
}

fn generator_timing() -> String {
    format!(
        "Latency: a bit comes 2 clocks after advance, which may be high on every clock. ready comes \
         {} clocks after the last load, and no later than that after a packet.",
        cycle::STS_SETTLE_CLOCKS
    )
}

fn axi_timing(core: &CoreParams) -> String {
    format!(
        "Latency: RESULT changes {} clocks after the last beat that a lane needs, and irq one later. \
         The bus takes a write every 2 clocks. STATUS shows ready {} clocks after the last cancel \
         tap is written and {} after the last word of KEY or V.",
        cycle::verdict_latency_clocks(core) + 1,
        cycle::TAP_SETTLE_CLOCKS,
        cycle::STS_SETTLE_CLOCKS
    )
}

fn core_timing(core: &CoreParams) -> String {
    format!(
        "Latency: done comes {} clocks after the last beat that a lane needs. ready comes {} clocks \
         after the last cancel tap is written and {} after the last load of key or v, and no later \
         than that after a packet.",
        cycle::verdict_latency_clocks(core),
        cycle::TAP_SETTLE_CLOCKS,
        cycle::STS_SETTLE_CLOCKS
    )
}
