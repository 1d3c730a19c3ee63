//! Where a channel lies in real samples.

use firstpath_model::{Invalid, SAMPLE_RATE_HZ};

use crate::formats::sigmf::Reader;
use crate::recordings::notes::TAKEN_AS_DIRECT;

/// Half of a channel's 499.2 MHz, with room for a rate that is given as measured.
const HALF_BAND_HZ: f64 = 249e6;

/// Where `hz` aliases to, from 0 to half of the rate.
pub(in crate::recordings) fn folded_hz(hz: f64, rate_hz: f64) -> f64 {
    (hz - (hz / rate_hz).round() * rate_hz).abs()
}

/// The frequency that an analogue mixer took to 0, or 0 if there was none. With a note if the
/// recording's own had to be ignored.
pub(in crate::recordings) fn mixer_hz(reader: &Reader, carrier_hz: f64) -> (f64, Option<String>) {
    let rate_hz = reader.sample_rate_hz();
    // The channel's centre, or its alias, says only what the signal is.
    let names = [carrier_hz, folded_hz(carrier_hz, rate_hz)];
    let is_a_mixer = |hz: &f64| names.iter().all(|name| (hz - name).abs() > HALF_BAND_HZ / 2.0);
    let mut all = reader.segments().iter().map(|it| it.frequency_hz.filter(is_a_mixer));
    let hz = all.next().flatten().unwrap_or(0.0);
    let cause = if all.any(|other| other.unwrap_or(0.0) != hz) {
        "it differs from one capture to the next"
    } else if hz == 0.0 || reader.given_frequency_hz().is_some() {
        return (hz, None);
    } else if hz < carrier_hz / 2.0 {
        "it is too far under the channel to be a mixer's"
    } else if check_real_band(carrier_hz - hz, rate_hz).is_err() {
        "a mixer at that frequency would put the channel on its mirror image"
    } else {
        return (hz, None);
    };
    (0.0, Some(format!("`core:frequency` was ignored, as {cause}. {TAKEN_AS_DIRECT}")))
}

/// Refuses a rate at which the channel around `centre_hz` overlaps its own mirror image.
pub fn check_real_band(centre_hz: f64, rate_hz: f64) -> Result<(), Invalid> {
    // The image is as far beyond DC, or beyond half of the rate, as the channel is short of it.
    let clears = |&rate_hz: &f64| folded_hz(2.0 * centre_hz, rate_hz) >= 2.0 * HALF_BAND_HZ;
    if clears(&rate_hz) {
        return Ok(());
    }
    let (edge, apart_mhz) = (
        if folded_hz(centre_hz, rate_hz) < rate_hz / 4.0 { "DC" } else { "half the rate" },
        (folded_hz(2.0 * centre_hz, rate_hz) / 2e6).round(),
    );
    let place = if apart_mhz == 0.0 { "on".into() } else { format!("{apart_mhz} MHz from") };
    let cause = format!(
        "at {} MS/s, the channel at {} MHz falls {place} {edge}, where real samples cannot tell it \
         from its mirror image",
        rate_hz / 1e6,
        centre_hz.abs() / 1e6
    );
    let usual = (2..=5).map(|times| f64::from(times) * SAMPLE_RATE_HZ).filter(clears);
    let rates = Vec::from_iter(usual.map(|rate_hz| (rate_hz / 1e6).to_string()));
    let remedy = match rates.is_empty() {
        true => "put the channel's centre 250 MHz or more from DC and from half the rate".into(),
        false => format!("sample at {} MS/s, or change `channel`", rates.join(" or ")),
    };
    Err(Invalid::new("rate", cause, remedy))
}
