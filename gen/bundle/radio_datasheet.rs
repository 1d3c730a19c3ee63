//! The radio's part of the datasheet.

use firstpath_model::CoreParams;
use firstpath_model::radio::rx::lanes::energy_shift;
use firstpath_model::ranging::LIGHT_M_PER_S;
use firstpath_model::threshold::Security;
use firstpath_sim::formats::config::Config;

use super::template::named;
use crate::table::table;

/// One for each of the radio's tops.
const SECTIONS: &[&str] = &[include_str!("rx_datasheet.md"), include_str!("radio_datasheet.md")];

/// The pulse's, and at each end that of the shortest filter that an RFSoC has for 998.4 MS/s.
const LEAST_RFSOC_RISE_NS: f64 = 2.4 + 2.0 * 14.2;

/// A warning if the part has converters whose filters the rise cannot be counting.
pub fn rise_note(config: &Config) -> Option<String> {
    let (rise_ns, part) = (config.core().radio?.rise_ns(), config.part());
    let is_rfsoc = part.contains("zu") && part.split('-').next()?.ends_with("dr");
    (is_rfsoc && rise_ns < LEAST_RFSOC_RISE_NS - 1e-6).then(|| {
        format!(
            "{part} is an RFSoC, and a rise of {rise_ns} ns leaves out its converters' filters, so \
             no headroom holds through them. By 4 at both ends they need `rise_ns = 37` in `[radio]`."
        )
    })
}

/// Empty without `[radio]`.
pub fn text(config: &Config) -> String {
    let Some(radio) = config.core().radio else { return String::new() };
    let streams = match (radio.has_real_adc(), radio.separate_iq) {
        (true, _) => "on `s_axis`. They are real, and the receiver mixes them down itself",
        (_, true) => "as I on `s_axis_i` and Q on `s_axis_q`",
        _ => "on `s_axis`, each I then Q",
    };
    let rate = |oversampling: u32| {
        format!("{:.1} MS/s, {} on every clock", 998.4 * f64::from(oversampling), 8 * oversampling)
    };
    let channels = (1..16).filter(|&it| radio.check_channel(it).is_ok()).map(|it| it.to_string());
    named(&SECTIONS.concat(), config.name())
        .replace("@STREAMS@", streams)
        .replace("@ADC_RATE@", &rate(radio.adc_oversampling))
        .replace("@DAC_RATE@", &rate(radio.dac_oversampling))
        .replace("@DAC_KIND@", if radio.has_real_dac() { "real" } else { "complex" })
        .replace("@CHANNELS@", &Vec::from_iter(channels).join(", "))
        .replace("@ADC_BITS@", &radio.adc_bits.to_string())
        .replace("@RISE_NS@", &radio.rise_ns().to_string())
        .replace("@RISE_M@", &format!("{:.2}", radio.rise_ns() * 1e-9 * LIGHT_M_PER_S))
        .replace("@RISE_TICKS@", &radio.rise_ticks().to_string())
        .replace(
            "@RISE_NOTE@",
            &rise_note(config).map_or(String::new(), |it| format!("\n\n**{it}**")),
        )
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
