//! The headroom that a sequential core is expected to give an honest packet.

use firstpath_model::phy::pulse::{self, PEAK_SAMPLES};
use firstpath_model::settings::Tuning;
use firstpath_model::threshold::Headroom;
use firstpath_model::{CoreParams, GAP_SAMPLES, SAMPLE_RATE_HZ};
use serde::Serialize;

use super::{Request, centimetres};

const SNRS_DB: [f64; 6] = [-15.0, -10.0, -5.0, 0.0, 10.0, 20.0];
/// Places of the pulse between two samples, over which the median is taken.
const PHASES: usize = 31;

/// A prediction for one path of the model pulse, with an exact estimate and matched clocks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AtSnr {
    /// The path's peak power over the noise in one sample.
    pub snr_db: f64,
    /// The threshold of a lane on the peak.
    pub threshold: u32,
    /// Its k, with the energy rule.
    pub energy_shift: Option<u32>,
    /// The rms at its clamp's input, unless it is a sign core.
    pub level: Option<f64>,
    /// When it accepts.
    pub accept_pulses: usize,
    /// The headroom that it gives.
    pub headroom_ns: f64,
    /// The same as a distance.
    pub headroom_cm: f64,
    /// The median headroom with a lane on each of the pulse's first three samples instead.
    pub edge_headroom_ns: f64,
    /// The same as a distance.
    pub edge_headroom_cm: f64,
}

/// A row for `snr_db` and for each of the usual SNRs, weakest first, if a lane accepts there.
pub(super) fn table(
    request: &Request,
    core: &CoreParams,
    tuning: &Tuning,
    rise_ns: f64,
    snr_db: f64,
) -> Vec<AtSnr> {
    let headroom_ns = |reach_samples: f64, pulses: usize| {
        let elapsed = GAP_SAMPLES + request.span_samples(pulses);
        let drift_ns = Headroom::drift_within_ns(elapsed, 0.0, request.max_clock_ppm);
        (rise_ns + reach_samples * 1e9 / SAMPLE_RATE_HZ + drift_ns).max(0.0)
    };
    let row = |snr_db: f64| {
        let peak = tuning.crossing(snr_db).ok()?;
        let accept_pulses = peak.pulses?;
        let lane_ns = |time: f64| {
            let crossing = tuning.crossing(snr_db + 20.0 * pulse::at(time).abs().log10()).ok()?;
            Some(headroom_ns(time - PEAK_SAMPLES, crossing.pulses?))
        };
        let mut edge_ns: [f64; PHASES] = std::array::from_fn(|phase| {
            let first = (phase as f64 + 0.5) / PHASES as f64;
            let lanes = (0..3).filter_map(|sample| lane_ns(first + f64::from(sample)));
            lanes.fold(f64::INFINITY, f64::min)
        });
        edge_ns.sort_by(f64::total_cmp);
        let peak_ns = headroom_ns(0.0, accept_pulses);
        // At the edge of detection, only a sample on the very peak is strong enough.
        let edge_ns = Some(edge_ns[PHASES / 2]).filter(|ns| ns.is_finite()).unwrap_or(peak_ns);
        Some(AtSnr {
            snr_db,
            threshold: peak.threshold,
            energy_shift: core.energy_rule.then_some(peak.energy_shift),
            level: (!core.is_sign()).then_some(peak.level),
            accept_pulses,
            headroom_ns: peak_ns,
            headroom_cm: centimetres(peak_ns),
            edge_headroom_ns: edge_ns,
            edge_headroom_cm: centimetres(edge_ns),
        })
    };
    let mut snrs_db = [&SNRS_DB[..], &[snr_db]].concat();
    snrs_db.sort_by(f64::total_cmp);
    snrs_db.dedup();
    snrs_db.into_iter().filter_map(row).collect()
}
