//! Paragraphs that the tops' header comments share.

use firstpath_model::CoreParams;

use crate::{Direction, Port};

pub fn configuration(core: &CoreParams) -> String {
    table("[core]", toml::to_string(core))
}

/// The `[radio]` that a top is built for, which is the default one if the core has none.
pub fn radio(core: &CoreParams) -> String {
    table("[radio]", toml::to_string(&core.radio.unwrap_or_default()))
}

fn table(heading: &str, keys: Result<String, toml::ser::Error>) -> String {
    let keys = keys.expect("numbers and flags are TOML");
    keys.lines().fold(heading.into(), |text, line| format!("{text}\n  {line}"))
}

pub fn port_list(clock: &str, ports: &[Port]) -> String {
    let name_columns = ports.iter().map(|port| port.name.len()).max().unwrap_or(0);
    let mut text = format!(
        "Ports, all on the rising edge of {clock}. \"8 x 2\" is 8 fields of 2 bits, with field 0 in the \
         low bits. Signed fields are two's complement. Outputs depend on registers alone."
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

pub fn scaling(core: &CoreParams) -> String {
    let (limit, scale) = (core.clamp_limit(), 1 << core.cancel_frac_bits);
    let clamp = match core.is_sign() {
        true => "+1 if p >= 0, else -1".into(),
        false => format!("floor(p / 2^shift), held within -{limit} to {limit}"),
    };
    let rule = match core.energy_rule {
        true => "(metric - threshold) * 2^energy_shift >= energy, the sum of x^2",
        false => "metric >= threshold",
    };
    let when = match core.sequential {
        true => format!(", after any multiple of {} pulses", CoreParams::TEST_INTERVAL_PULSES),
        false => String::new(),
    };
    format!(
        "Scaling, for pulse n with polarity s[n] and sample y at the lane's tap. Nothing else rounds.\n\
         \x20 d = {scale} * y - sum of cancel[z - 1] * s[n - z] for z from 1 to {}\n\
         \x20 p = weight.re * d.re + weight.im * d.im\n\
         \x20 x = {clamp}\n\
         \x20 metric = sum of x * s[n]\n\
         \x20 accept = {rule}{when}\n\
         \x20 threshold is 1 to {}",
        core.cancel_taps,
        core.max_threshold()
    )
}
