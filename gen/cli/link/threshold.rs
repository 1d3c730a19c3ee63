//! `firstpath threshold`.

use firstpath_model::settings::Tuning;
use firstpath_model::threshold::{Bound, Headroom, Security};
use firstpath_model::{CoreParams, GAP_SAMPLES, Invalid, Prf};
use firstpath_sim::input::{self, Error};
use serde::Serialize;

use super::{number, rho_text, whole};
use crate::ui::{Outcome, Ui};

#[derive(clap::Args)]
pub struct Args {
    /// The limit on false acceptance for each packet
    #[arg(long, value_name = "R", default_value = "2^-48", allow_hyphen_values = true)]
    rho: String,
    /// STS pulses in a packet, over all its segments
    #[arg(long, value_name = "N", default_value = "8192", value_parser = whole)]
    pulses: u64,
    /// energy, azuma or binomial [default: energy, or azuma for a sign core]
    #[arg(long, value_name = "B")]
    bound: Option<String>,
    /// The core's clamp_bits [default: 6, or 1 for the binomial bound]
    #[arg(long, value_name = "BITS")]
    clamp_bits: Option<u32>,
    /// k of the energy rule [default: the one that detects best]
    #[arg(long, value_name = "K")]
    energy_shift: Option<u32>,
    /// Taps checked against one STS; in hardware, the number of lanes
    #[arg(long, value_name = "C", default_value_t = 1)]
    candidates: u32,
    /// The first path's SNR, for the miss rate [default: the first whole dB with 99% detection]
    #[arg(long, value_name = "DB", value_parser = number, allow_hyphen_values = true)]
    snr_db: Option<f64>,
    /// hprf or bprf, for the headroom
    #[arg(long, default_value = "hprf")]
    prf: String,
    /// Segments that the pulses are split into, for the headroom
    #[arg(long, value_name = "N", default_value_t = 1)]
    segments: usize,
    /// The largest clock offset that the receiver accepts, for the headroom
    #[arg(long, value_name = "PPM", default_value = "40", value_parser = number, allow_hyphen_values = true)]
    max_clock_ppm: f64,
}

#[derive(Serialize)]
struct Guarantee {
    threshold: u32,
    bound: &'static str,
    rho: f64,
    achieved_rho: f64,
    pulses: usize,
    candidates: u32,
    clamp_bits: u32,
    energy_shift: Option<u32>,
    level: Option<f64>,
    sensitivity_db: Option<f64>,
    snr_db: f64,
    miss_rate: f64,
    miss_bound: f64,
    pulse_headroom_ns: f64,
    slow_clock_headroom_ns: f64,
    headroom_ns: f64,
    headroom_cm: f64,
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let guarantee = Guarantee::new(args).map_err(Error::from)?;
    ui.result(&guarantee, || guarantee.text())?;
    Ok(Outcome::Passed)
}

impl Guarantee {
    fn new(args: &Args) -> Result<Self, Invalid> {
        let bounds: Vec<_> = Bound::ALL.iter().map(|&bound| (bound.name(), bound)).collect();
        let named =
            args.bound.as_ref().map(|name| input::choose("bound", name, &bounds)).transpose()?;
        let mut core = CoreParams::default();
        let default_bits = if named == Some(Bound::Binomial) { 1 } else { core.clamp_bits };
        core.clamp_bits = args.clamp_bits.unwrap_or(default_bits);
        core.energy_rule = !core.is_sign() && named.is_none_or(|bound| bound == Bound::Energy);
        core.validate()?;
        let security = Security::for_core(&core, input::rho(&args.rho)?, named)?;
        let security = security.with_candidates(args.candidates)?;
        let pulses = usize::try_from(args.pulses).unwrap_or(usize::MAX);
        let tuning = match args.energy_shift {
            Some(shift) if core.energy_rule => {
                Tuning::with_energy_shift(&core, pulses, &security, shift)?
            }
            Some(_) => {
                let cause = "`--energy-shift` applies only to the `energy` bound";
                return Err(Invalid::new("energy_shift", cause, "leave it out"));
            }
            None => Tuning::new(&core, pulses, &security)?,
        };

        let prf =
            input::choose("prf", &args.prf, &[Prf::Hprf, Prf::Bprf].map(|prf| (prf.name(), prf)))?;
        Invalid::check_range("segments", args.segments, 1..=4)?;
        let span = pulses * prf.spacing_samples() + (args.segments - 1) * GAP_SAMPLES;
        let headroom = Headroom::over_span(span, args.max_clock_ppm)?;
        let sensitivity_db = tuning.sensitivity_db(0.01);
        let snr_db = args.snr_db.or(sensitivity_db.map(f64::ceil)).unwrap_or(0.0);
        Invalid::check_range("snr_db", snr_db, -100.0..=100.0)?;
        let (threshold, shift, limit) =
            (tuning.threshold(), tuning.energy_shift(), core.clamp_limit());
        Ok(Self {
            threshold,
            bound: security.bound().name(),
            rho: security.rho(),
            achieved_rho: security.achieved(threshold, pulses, limit as u32, shift),
            pulses,
            candidates: args.candidates,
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
        })
    }

    fn text(&self) -> String {
        let Self { bound, clamp_bits, pulses, candidates, achieved_rho, snr_db, .. } = self;
        let lines = [
            Some(("threshold", self.threshold.to_string())),
            self.energy_shift.map(|shift| ("energy shift", shift.to_string())),
            self.level.map(|level| ("level", format!("{level:.1} rms at the clamp's input"))),
            Some((
                "for",
                format!(
                    "the {bound} bound, clamp_bits = {clamp_bits}, pulses = {pulses}, candidates = {candidates}"
                ),
            )),
            Some((
                "false acceptance",
                format!(
                    "at most {achieved_rho:.3e} (2^{:.2}) a packet, against any causal attacker; {} was asked",
                    achieved_rho.log2(),
                    rho_text(self.rho)
                ),
            )),
            Some((
                "headroom",
                format!(
                    "{:.2} ns or {:.0} cm: {:.2} ns to the pulse's peak, and {:.2} ns for a slow clock",
                    self.headroom_ns,
                    self.headroom_cm,
                    self.pulse_headroom_ns,
                    self.slow_clock_headroom_ns
                ),
            )),
            Some((
                "99% detection",
                self.sensitivity_db.map_or("at no SNR".into(), |snr_db| {
                    format!("at {snr_db:.2} dB, predicted for an exact channel estimate")
                }),
            )),
            Some((
                "miss rate",
                format!(
                    "{:.2e} at {snr_db} dB, predicted; Proposition 4 proves at most {:.2e}",
                    self.miss_rate, self.miss_bound
                ),
            )),
        ];
        lines.iter().flatten().map(|(name, value)| format!("{name:<18}{value}\n")).collect()
    }
}
