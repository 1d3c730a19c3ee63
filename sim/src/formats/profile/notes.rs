//! Notes that follow from a profile alone.

use firstpath_model::phy::carrier_hz;
use firstpath_model::receiver::Config;
use firstpath_model::{Prf, SAMPLE_RATE_HZ};

use super::example_keys;

/// The channels wider than 499.2 MHz, each with the narrow one that has the same centre.
const WIDEBAND: [(u32, u32); 4] = [(4, 2), (7, 5), (11, 9), (15, 13)];

pub(super) fn of_profile(config: &Config, channel: u32) -> Vec<String> {
    let of_code = of_code(config).filter(|_| config.format.sp.has_sts());
    [of_code, of_channel(channel), example_keys::note(config)].into_iter().flatten().collect()
}

/// The gates take the carrier's offset from its turn in one symbol, which must be under half a turn.
pub(super) fn of_pull_in(config: &Config) -> Option<String> {
    let symbol_s = config.preamble.code().symbol_samples() as f64 / SAMPLE_RATE_HZ;
    let pull_in_ppm = (0.5 / symbol_s / config.carrier_hz * 1e6).floor();
    (config.max_clock_ppm > pull_in_ppm).then(|| {
        format!(
            "With this code and channel the gates follow a clock up to {pull_in_ppm} ppm off, which \
             is less than `max_clock_ppm`. A packet from further off fails, with a false offset."
        )
    })
}

fn of_code(config: &Config) -> Option<String> {
    let (code, prf) = (config.preamble.code().index(), config.layout.prf());
    let usual = match code {
        1..=8 => {
            return Some(format!(
                "Code {code} is for the 16 MHz PRF, which has no STS. BPRF uses codes 9 to 24, and \
                 HPRF 25 to 32."
            ));
        }
        9..=24 => Prf::Bprf,
        _ => Prf::Hprf,
    };
    (prf != usual).then(|| {
        let (usual, prf) = (usual.name(), prf.name());
        format!("Code {code} usually goes with `prf = \"{usual}\"`, and the profile has \"{prf}\".")
    })
}

fn of_channel(channel: u32) -> Option<String> {
    let (_, narrow) = WIDEBAND.into_iter().find(|&(wide, _)| wide == channel)?;
    let centre_mhz = carrier_hz(channel).ok()? / 1e6;
    Some(format!(
        "Channel {channel} is a wideband channel, over 1 GHz wide. The receiver uses only the \
         middle 500 MHz or so around {centre_mhz} MHz, as for channel {narrow}, so it loses \
         sensitivity."
    ))
}
