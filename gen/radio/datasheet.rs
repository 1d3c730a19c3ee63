//! The radio's part of the datasheet.

use firstpath_model::CoreParams;
use firstpath_model::radio::rx::lanes::energy_shift;
use firstpath_model::threshold::Security;
use firstpath_sim::formats::config::Config;

use crate::axi::named;
use crate::table::table;

/// One for each of the radio's tops.
const SECTIONS: &[&str] = &[include_str!("datasheet.md"), include_str!("radio_datasheet.md")];

/// Empty without `[radio]`.
pub fn text(config: &Config) -> String {
    let Some(radio) = config.core().radio else { return String::new() };
    let streams = match radio.separate_iq {
        true => "as I on `s_axis_i` and Q on `s_axis_q`",
        false => "on `s_axis`, each I then Q",
    };
    named(&SECTIONS.concat(), config.name())
        .replace("@STREAMS@", streams)
        .replace("@ADC_BITS@", &radio.adc_bits.to_string())
        .replace("@THRESHOLDS@", &thresholds(config.core()))
}

fn thresholds(core: &CoreParams) -> String {
    let row = |pulses: usize| {
        let cell = |bits: i32| {
            let security = Security::for_core(core, 0.5f64.powi(bits), None)?;
            security.with_candidates(core.lanes)?.threshold(
                pulses,
                core.clamp_limit() as u32,
                energy_shift(core),
            )
        };
        let cells = [20, 30, 48]
            .map(|bits| cell(bits).map_or("out of reach".into(), |it: u32| it.to_string()));
        [pulses.to_string()].into_iter().chain(cells).collect()
    };
    let header = ["Pulses in the STS", "rho = 2^-20", "rho = 2^-30", "rho = 2^-48"];
    table(&header, [2048, 4096, 8192, 16384, 32768].map(row))
}
