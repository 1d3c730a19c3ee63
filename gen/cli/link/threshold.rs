//! `firstpath threshold`.

use firstpath::headroom::{Guarantee, Request};
use firstpath::table::table;
use firstpath_model::threshold::Bound;
use firstpath_model::{Invalid, Prf};
use firstpath_sim::formats::input::{self, Error};

use super::{number, rho_text, whole};
use crate::cli::ui::{Outcome, Ui};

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
    /// From a pulse's first sign to its peak, for the headroom [default: 2.4]
    #[arg(long, value_name = "NS", value_parser = number, allow_hyphen_values = true)]
    rise_ns: Option<f64>,
}

pub fn run(args: &Args, ui: &Ui) -> miette::Result<Outcome> {
    let guarantee = args.request().and_then(|request| Guarantee::new(&request));
    let guarantee = guarantee.map_err(Error::from)?;
    ui.result(&guarantee, || format!("{}\n{}", summary(&guarantee), against_snr(&guarantee)))?;
    Ok(Outcome::Passed)
}

impl Args {
    fn request(&self) -> Result<Request, Invalid> {
        let bounds: Vec<_> = Bound::ALL.iter().map(|&bound| (bound.name(), bound)).collect();
        let prfs = [Prf::Hprf, Prf::Bprf].map(|prf| (prf.name(), prf));
        let mut request = Request::default();
        request.bound =
            self.bound.as_ref().map(|name| input::choose("bound", name, &bounds)).transpose()?;
        request.rho = input::rho(&self.rho)?;
        request.prf = input::choose("prf", &self.prf, &prfs)?;
        request.pulses = usize::try_from(self.pulses).unwrap_or(usize::MAX);
        request.clamp_bits = self.clamp_bits;
        request.energy_shift = self.energy_shift;
        request.candidates = self.candidates;
        request.snr_db = self.snr_db;
        request.segments = self.segments;
        request.max_clock_ppm = self.max_clock_ppm;
        request.rise_ns = self.rise_ns;
        Ok(request)
    }
}

fn summary(guarantee: &Guarantee) -> String {
    let Guarantee { bound, clamp_bits, pulses, candidates, achieved_rho, snr_db, .. } = guarantee;
    let lines = [
        Some(("threshold", guarantee.threshold.to_string())),
        guarantee.energy_shift.map(|shift| ("energy shift", shift.to_string())),
        guarantee.level.map(|level| ("level", format!("{level:.1} rms at the clamp's input"))),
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
                rho_text(guarantee.rho)
            ),
        )),
        Some((
            "headroom",
            format!(
                "{:.2} ns or {:.0} cm: {:.2} ns to the pulse's peak, and {:.2} ns for a slow clock",
                guarantee.headroom_ns,
                guarantee.headroom_cm,
                guarantee.pulse_headroom_ns,
                guarantee.slow_clock_headroom_ns
            ),
        )),
        Some((
            "99% detection",
            guarantee.sensitivity_db.map_or("at no SNR".into(), |snr_db| {
                format!("at {snr_db:.2} dB, predicted for an exact channel estimate")
            }),
        )),
        Some((
            "miss rate",
            format!(
                "{:.2e} at {snr_db} dB, predicted; Proposition 4 proves at most {:.2e}",
                guarantee.miss_rate, guarantee.miss_bound
            ),
        )),
    ];
    lines.iter().flatten().map(|(name, value)| format!("{name:<18}{value}\n")).collect()
}

fn against_snr(guarantee: &Guarantee) -> String {
    if guarantee.sequential.is_empty() {
        return "With a sequential core, each packet has a smaller headroom of its own. That needs \
                `azuma` or `energy`, and a path that is detected."
            .into();
    }
    let header =
        ["SNR dB", "k", "threshold", "level", "pulses", "cm, on the peak", "cm, on the edge"];
    let rows = guarantee.sequential.iter().map(|row| {
        vec![
            row.snr_db.to_string(),
            row.energy_shift.map(|shift| shift.to_string()).unwrap_or_default(),
            row.threshold.to_string(),
            row.level.map(|level| format!("{level:.1}")).unwrap_or_default(),
            row.accept_pulses.to_string(),
            format!("{:.0}", row.headroom_cm),
            format!("{:.0}", row.edge_headroom_cm),
        ]
    });
    format!(
        "That headroom is the worst case. With `sequential = true` each packet has its own, \
         predicted here\nfor matched clocks, with a lane on the pulse's peak or one on each of its \
         first three samples:\n\n{}",
        table(&header, rows)
    )
}
