//! The words for a change that has been found to fit.

use firstpath_model::phy::{Code, Sfd};
use firstpath_model::receiver::Config;

const NO_KNOWN_SFD: &str = "No known SFD follows it. Check `sfd`, the sample rate and the recorder's \
    tuning.";

pub(super) const POOR_FIT: &str = "SYNC fits the profile poorly, and no single change makes an STS \
    match. Check the sample rate, `code` and the recorder's tuning.";
pub(super) const POOR_REAL_FIT: &str = "SYNC fits the profile poorly, and no single change makes an \
    STS match. Check the sample rate, `code`, `channel`, the key and V.";
pub(super) const UNPROVEN: &str = "No STS matches even then, so check the key and V, and the sample \
    rate: at a wrong one, SYNC can resemble another.";

pub(super) fn sfd(found: Option<&str>, config: &Config) -> String {
    // What a DW3000's `sfdType` of 1, 2 and 3 sends.
    const QORVO: [(u32, &str); 3] = [(1, "decawave8"), (2, "----+-+--++--+00"), (3, "2")];
    let qorvo = QORVO.into_iter().find(|&(number, sent)| {
        let given = Sfd::standard(number).as_ref() == Ok(config.preamble.sfd());
        given && found.map_or(number != 2, |found| found == sent)
    });
    let advice = found
        .map_or(NO_KNOWN_SFD.into(), |name| format!("Another SFD fits: try `sfd = \"{name}\"`."));
    qorvo.map_or(advice.clone(), |(number, sent)| {
        format!(
            "{advice} `sfd` takes IEEE's numbers, and Qorvo has its own: `sfdType` {number} is \
             `sfd = \"{sent}\"`."
        )
    })
}

pub(super) fn code(code: &Code) -> String {
    let spreading = match code.index() {
        1..=8 => format!(" and `spreading = {}`", code.spreading()),
        _ => String::new(),
    };
    format!("Preamble code {0} fits this recording: try `code = {0}`{spreading}.", code.index())
}

pub(super) fn tuning(offset_hz: f64, config: &Config) -> String {
    let side = if offset_hz > 0.0 { "above" } else { "below" };
    format!(
        "The recorder seems to be tuned about {:.1} MHz {side} the channel's centre. Give its \
         frequency in `core:frequency`, or try `--frequency {:.2}M`; the exact value is better.",
        offset_hz.abs() / 1e6,
        (config.carrier_hz + offset_hz) / 1e6
    )
}

pub(super) fn channel(channel: u32) -> String {
    format!("The channel seems wrong: an STS matches with `channel = {channel}`.")
}

pub(super) fn rate(rate_hz: f64) -> String {
    format!("The sample rate seems wrong: an STS matches with `--rate {}M`.", rate_hz / 1e6)
}

/// `tuning` is the recorder's offset that would explain the samples as well.
pub(super) fn swap(swapped: bool, tuning: Option<f64>, config: &Config) -> String {
    let verb = if swapped { "drop" } else { "try" };
    let advice = format!("I and Q seem swapped: {verb} `--swap-iq`.");
    let Some(offset_hz) = tuning else { return advice };
    format!(
        "{advice} Or else the recorder was tuned about {:.0} kHz {} the channel's centre, which \
         looks the same: then give `--frequency {:.3}M`.",
        offset_hz.abs() / 1e3,
        if offset_hz > 0.0 { "above" } else { "below" },
        (config.carrier_hz + offset_hz) / 1e6
    )
}
