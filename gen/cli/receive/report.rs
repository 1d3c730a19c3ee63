//! What `receive` prints.

use std::fmt::Write;

use firstpath_model::ranging::LIGHT_M_PER_S;
use firstpath_model::receiver::{Config, Refusal};
use firstpath_model::threshold::Bound;
use firstpath_sim::capture::{Scan, Summary};
use serde::Serialize;

use crate::ui;

#[derive(Serialize)]
pub struct Report<'a> {
    packets: Vec<Packet>,
    sample_rate_hz: f64,
    rho: f64,
    bound: &'static str,
    headroom: Headroom,
    next_v: String,
    notes: &'a [String],
}

#[derive(Serialize)]
struct Packet {
    secure: bool,
    rmarker: Option<f64>,
    strongest_path: Option<f64>,
    cfo_hz: f64,
    clock_ppm: f64,
    snr_db: Option<f64>,
    candidates: usize,
    rejected_earlier: Option<usize>,
    v: String,
    skipped_blocks: u32,
    refusal: Option<&'static str>,
    reason: Option<String>,
}

#[derive(Serialize)]
struct Headroom {
    pulse_ns: f64,
    slow_clock_ns: f64,
    look_ahead_ns: f64,
    total_ns: f64,
    total_cm: f64,
}

/// `value` to that many decimal places, and never -0.
fn rounded(value: f64, places: i32) -> f64 {
    (value * 10f64.powi(places)).round() / 10f64.powi(places) + 0.0
}

impl Packet {
    fn new(packet: &Summary, config: &Config) -> Self {
        let reason = |refusal| match refusal {
            Refusal::CutOff => "cut off by the end of the file".into(),
            Refusal::ClockOffset => {
                format!("clock offset past max_clock_ppm = {}", config.max_clock_ppm)
            }
            _ => "no path carries the expected STS".into(),
        };
        Self {
            secure: packet.rmarker.is_ok(),
            rmarker: packet.rmarker.ok().map(|position| rounded(position, 3)),
            strongest_path: packet.strongest_path.map(|position| rounded(position, 3)),
            cfo_hz: rounded(packet.cfo_hz, 1),
            clock_ppm: rounded(packet.clock_ppm, 3),
            snr_db: packet.snr_db.map(|snr_db| rounded(snr_db, 1)),
            candidates: packet.candidates,
            rejected_earlier: packet.rejected_earlier,
            v: format!("{:032x}", packet.v),
            skipped_blocks: packet.skipped_blocks,
            refusal: packet.rmarker.err().map(Refusal::name),
            reason: packet.rmarker.err().map(reason),
        }
    }

    fn verdict(&self) -> String {
        if let Some(reason) = &self.reason {
            return format!("refused: {reason}");
        }
        let mut verdict = String::from("secure");
        if let Some(count @ 1..) = self.rejected_earlier {
            let _ = write!(verdict, "; {count} earlier rejected");
        }
        if self.skipped_blocks > 0 {
            let _ = write!(verdict, "; counter moved on by {}", self.skipped_blocks);
        }
        verdict
    }
}

impl<'a> Report<'a> {
    pub fn new(scan: &'a Scan, config: &Config, sample_rate_hz: f64) -> Self {
        let total_ns = scan.headroom.total_ns() + scan.look_ahead_ns;
        Self {
            packets: scan.packets.iter().map(|packet| Packet::new(packet, config)).collect(),
            sample_rate_hz,
            rho: config.rho,
            bound: config.bound.unwrap_or(Bound::default_for(&config.core)).name(),
            headroom: Headroom {
                pulse_ns: scan.headroom.pulse_ns,
                slow_clock_ns: scan.headroom.slow_clock_ns,
                look_ahead_ns: scan.look_ahead_ns,
                total_ns,
                total_cm: total_ns * 1e-7 * LIGHT_M_PER_S,
            },
            next_v: format!("{:032x}", scan.next_v),
            notes: &scan.notes,
        }
    }

    pub fn text(&self) -> String {
        let mut parts = match self.packets.is_empty() {
            true => vec!["No packet was found.".into()],
            false => vec![self.table(), self.summary()],
        };
        parts.extend(self.notes.iter().cloned());
        let unmatched = Some(Refusal::NoPathValidated.name());
        if self.packets.iter().any(|packet| packet.refusal == unmatched) {
            parts.push(
                "A packet with the wrong STS is forged, has no STS, or does not match the \
                 profile's key, word order, `v`, `prf` or segments. If the sender's counter may \
                 be ahead, try `--resync`."
                    .into(),
            );
        }
        parts.join("\n\n")
    }

    fn table(&self) -> String {
        let header = ["packet", "RMARKER", "SNR dB", "strongest path", "CFO Hz", "ppm", "verdict"];
        let cell =
            |value: Option<f64>, places| value.map_or(String::new(), |v| format!("{v:.places$}"));
        let rows = self.packets.iter().enumerate().map(|(index, packet)| {
            vec![
                index.to_string(),
                cell(packet.rmarker, 2),
                cell(packet.snr_db, 1),
                cell(packet.strongest_path, 2),
                cell(Some(rounded(packet.cfo_hz, 0)), 0),
                cell(Some(rounded(packet.clock_ppm, 1)), 1),
                packet.verdict(),
            ]
        });
        ui::table(&header, rows)
    }

    fn summary(&self) -> String {
        let Headroom { pulse_ns, slow_clock_ns, look_ahead_ns, total_ns, total_cm } = self.headroom;
        format!(
            "{} of {} secure. Times are samples from the start of the file, at {} MS/s.\n\
             A timestamp is more than {total_ns:.1} ns ({total_cm:.0} cm) early with a chance of at \
             most {:.1e}.\n\
             That headroom is {pulse_ns:.1} ns of pulse, {slow_clock_ns:.1} of slow clock and \
             {look_ahead_ns:.1} of look-ahead.\n\
             The next V is {}.",
            self.packets.iter().filter(|packet| packet.secure).count(),
            self.packets.len(),
            self.sample_rate_hz / 1e6,
            self.rho,
            self.next_v,
        )
    }
}
