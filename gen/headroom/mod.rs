//! A lane's threshold for a chosen chance of false acceptance, and the headroom that it leaves.
//!
//! ```
//! use firstpath::headroom::{Guarantee, Request};
//! use firstpath_model::Prf;
//!
//! let mut request = Request::default();
//! (request.pulses, request.prf) = (4096, Prf::Bprf);
//! let guarantee = Guarantee::new(&request)?;
//! assert_eq!(format!("{:.0} cm", guarantee.headroom_cm), "229 cm");
//!
//! // A sequential core accepts a strong path long before a slow clock has gained much.
//! let strong = guarantee.sequential.iter().find(|row| row.snr_db == 10.0).unwrap();
//! assert!(strong.edge_headroom_cm < 45.0);
//! # Ok::<(), firstpath_model::Invalid>(())
//! ```

mod sequential;

use firstpath_model::radio::RadioParams;
use firstpath_model::ranging::LIGHT_M_PER_S;
use firstpath_model::settings::Tuning;
use firstpath_model::threshold::{Bound, Headroom, Security};
use firstpath_model::{CoreParams, GAP_SAMPLES, Invalid, Prf};
use serde::Serialize;

pub use sequential::AtSnr;

/// The core, the packet and the security wanted. The default is the default core and layout.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// The limit on false acceptance for each packet.
    pub rho: f64,
    /// STS pulses in a packet, over all its segments.
    pub pulses: usize,
    /// None takes `energy`, or `azuma` for a sign core.
    pub bound: Option<Bound>,
    /// None takes the default core's, or 1 for the binomial bound.
    pub clamp_bits: Option<u32>,
    /// k of the energy rule. None takes the best.
    pub energy_shift: Option<u32>,
    /// Taps checked against one STS.
    pub candidates: u32,
    /// Where to predict the miss rate. None takes the first whole dB with 99% detection.
    pub snr_db: Option<f64>,
    /// How far apart the pulses are.
    pub prf: Prf,
    /// How many segments the pulses are split into.
    pub segments: usize,
    /// The largest clock offset that the receiver accepts.
    pub max_clock_ppm: f64,
    /// From the first instant at which a pulse can show its polarity to its peak. None takes the
    /// model pulse's.
    pub rise_ns: Option<f64>,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            rho: Security::DEFAULT_RHO,
            pulses: 8192,
            bound: None,
            clamp_bits: None,
            energy_shift: None,
            candidates: 1,
            snr_db: None,
            prf: Prf::Hprf,
            segments: 1,
            max_clock_ppm: Headroom::HONEST_PPM,
            rise_ns: None,
        }
    }
}

impl Request {
    fn core(&self) -> Result<CoreParams, Invalid> {
        let mut core = CoreParams::default();
        let default_bits = if self.bound == Some(Bound::Binomial) { 1 } else { core.clamp_bits };
        core.clamp_bits = self.clamp_bits.unwrap_or(default_bits);
        core.energy_rule = !core.is_sign() && self.bound.is_none_or(|bound| bound == Bound::Energy);
        core.validate().map(|()| core)
    }

    fn tuning(&self, core: &CoreParams, security: &Security) -> Result<Tuning, Invalid> {
        match self.energy_shift {
            Some(shift) if core.energy_rule => {
                Tuning::with_energy_shift(core, self.pulses, security, shift)
            }
            Some(_) => {
                let cause = "`--energy-shift` applies only to the `energy` bound";
                Err(Invalid::new("energy_shift", cause, "leave it out"))
            }
            None => Tuning::new(core, self.pulses, security),
        }
    }

    /// From the start of the STS to the end of its first `pulses`, gaps included.
    fn span_samples(&self, pulses: usize) -> usize {
        let gaps = (pulses - 1) * self.segments / self.pulses;
        pulses * self.prf.spacing_samples() + gaps * GAP_SAMPLES
    }
}

/// What to load into a lane, and what that guarantees. Its fields are those of `threshold --json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Guarantee {
    /// The lane's threshold.
    pub threshold: u32,
    /// The name of the bound that gave it.
    pub bound: &'static str,
    /// The limit on false acceptance that was asked for.
    pub rho: f64,
    /// The limit that is proved, which rounding makes a little lower.
    pub achieved_rho: f64,
    /// As requested.
    pub pulses: usize,
    /// As requested.
    pub candidates: u32,
    /// The core's.
    pub clamp_bits: u32,
    /// k, with the energy rule.
    pub energy_shift: Option<u32>,
    /// The rms to aim for at the clamp's input, unless it is a sign core.
    pub level: Option<f64>,
    /// The SNR for 99% detection, predicted for an exact channel estimate.
    pub sensitivity_db: Option<f64>,
    /// The SNR of the next two.
    pub snr_db: f64,
    /// The predicted chance of missing a path.
    pub miss_rate: f64,
    /// The proven limit on that chance.
    pub miss_bound: f64,
    /// The pulse's rise.
    pub pulse_headroom_ns: f64,
    /// What the slowest clock allowed gains over the whole STS.
    pub slow_clock_headroom_ns: f64,
    /// The sum of those two: the worst case, for a lane on the peak.
    pub headroom_ns: f64,
    /// The same as a distance.
    pub headroom_cm: f64,
    /// A sequential core's headroom at each SNR that it detects. Empty for the binomial bound.
    pub sequential: Vec<AtSnr>,
}

impl Guarantee {
    /// Refuses a request that no core meets, such as a rho that the packet is too short for.
    pub fn new(request: &Request) -> Result<Self, Invalid> {
        let Request { rho, pulses, candidates, .. } = *request;
        let mut core = request.core()?;
        let security =
            Security::for_core(&core, rho, request.bound)?.with_candidates(candidates)?;
        let tuning = request.tuning(&core, &security)?;

        Invalid::check_range("segments", request.segments, 1..=4)?;
        let span = pulses * request.prf.spacing_samples() + (request.segments - 1) * GAP_SAMPLES;
        let mut headroom = Headroom::over_span(span, request.max_clock_ppm)?;
        headroom.pulse_ns = request.rise_ns.unwrap_or(headroom.pulse_ns);
        Invalid::check_range("rise_ns", headroom.pulse_ns, *RadioParams::RISE_NS.start()..=1000.0)?;
        let sensitivity_db = tuning.sensitivity_db(0.01);
        let snr_db = request.snr_db.or(sensitivity_db.map(f64::ceil)).unwrap_or(0.0);
        Invalid::check_range("snr_db", snr_db, -100.0..=100.0)?;

        core.sequential = true;
        let sequential = match security.bound().check_fits(&core) {
            Ok(()) => {
                let tuning = request.tuning(&core, &security)?;
                sequential::table(request, &core, &tuning, headroom.pulse_ns, snr_db)
            }
            Err(_) => Vec::new(),
        };
        let (threshold, shift) = (tuning.threshold(), tuning.energy_shift());
        Ok(Self {
            threshold,
            bound: security.bound().name(),
            rho,
            achieved_rho: security.achieved(threshold, pulses, core.clamp_limit() as u32, shift),
            pulses,
            candidates,
            clamp_bits: core.clamp_bits,
            energy_shift: core.energy_rule.then_some(shift),
            level: (!core.is_sign()).then_some(tuning.level()),
            sensitivity_db,
            snr_db,
            miss_rate: tuning.miss_rate(snr_db),
            miss_bound: tuning.miss_bound(snr_db),
            pulse_headroom_ns: headroom.pulse_ns,
            slow_clock_headroom_ns: headroom.slow_clock_ns,
            headroom_ns: headroom.total_ns(),
            headroom_cm: headroom.total_cm(),
            sequential,
        })
    }
}

fn centimetres(ns: f64) -> f64 {
    ns * 1e-7 * LIGHT_M_PER_S
}
