//! What was found in a recording, as JSON and as text.

use std::fmt::{self, Write};

use firstpath_model::ranging::LIGHT_M_PER_S;
use firstpath_model::receiver::{Config, Refusal};
use firstpath_model::threshold::Bound;
use firstpath_sim::formats::capture::{Scan, Summary};
use serde::Serialize;

use crate::table::table;

/// A whole recording's results. It serialises as `receive --json` prints it, and displays as a table.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// In the order that they were sent.
    pub packets: Vec<Packet>,
    /// The recording's own rate, which positions count at.
    pub sample_rate_hz: f64,
    /// The chance per packet that a timestamp is early by more than its headroom.
    pub rho: f64,
    /// The name of the bound that the thresholds come from.
    pub bound: &'static str,
    /// No packet's own headroom is larger.
    pub headroom: WorstHeadroom,
    /// V for a recording that continues this one, in hex.
    pub next_v: String,
    /// Sentences on what was taken out of the recording, and on what may be wrong.
    pub notes: Vec<String>,
    #[serde(skip)]
    explained: bool,
}

/// One packet. A position counts the recording's samples from the start of the file.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Packet {
    /// Whether it has a timestamp.
    pub secure: bool,
    /// The position of RMARKER on the earliest validated path.
    pub rmarker: Option<f64>,
    /// The same in seconds from the first sample, with declared gaps counted.
    pub time_s: Option<f64>,
    /// The true first path peaks no later than the validated one plus this.
    pub headroom_ns: Option<f64>,
    /// The position of RMARKER on the strongest path, which anyone can forge.
    pub strongest_path: Option<f64>,
    /// The carrier offset.
    pub cfo_hz: f64,
    /// The drift of the chips. A fast sender is positive.
    pub clock_ppm: f64,
    /// The validated path's power over the noise in one sample.
    pub snr_db: Option<f64>,
    /// How many candidates were checked.
    pub candidates: usize,
    /// How many ahead of the validated one failed.
    pub rejected_earlier: Option<usize>,
    /// V of its first block, in hex.
    pub v: String,
    /// How far the counter was moved on to reach `v`.
    pub skipped_blocks: u32,
    /// Whether the counter had passed `v`.
    pub looked_back: bool,
    /// Why it has no timestamp, as [`Refusal::name`] gives it.
    pub refusal: Option<&'static str>,
    /// The same in words.
    pub reason: Option<String>,
}

/// The headroom of the weakest packet that could be accepted, from the slowest clock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WorstHeadroom {
    /// The pulse's rise.
    pub pulse_ns: f64,
    /// What a slow clock gains over the whole STS.
    pub slow_clock_ns: f64,
    /// What resampling adds.
    pub look_ahead_ns: f64,
    /// The sum of the three.
    pub total_ns: f64,
    /// The sum as a distance.
    pub total_cm: f64,
}

/// `value` to that many decimal places, and never -0.
fn rounded(value: f64, places: i32) -> f64 {
    (value * 10f64.powi(places)).round() / 10f64.powi(places) + 0.0
}

fn centimetres(ns: f64) -> f64 {
    ns * 1e-7 * LIGHT_M_PER_S
}

impl Packet {
    fn new(packet: &Summary, config: &Config) -> Self {
        let reason = |refusal| match refusal {
            Refusal::CutOff => "cut off by the end of the file".into(),
            Refusal::SamplesLost => "a declared gap or retuning falls inside it".into(),
            Refusal::ClockOffset => {
                format!("clock offset past max_clock_ppm = {}", config.max_clock_ppm)
            }
            Refusal::Headroom => {
                let limit_cm = config.max_headroom_cm.unwrap_or_default();
                format!("headroom past max_headroom_cm = {limit_cm}")
            }
            _ => "no path carries the expected STS".into(),
        };
        Self {
            secure: packet.rmarker.is_ok(),
            rmarker: packet.rmarker.ok().map(|position| rounded(position, 3)),
            time_s: packet.time_s,
            headroom_ns: packet.headroom_ns,
            strongest_path: packet.strongest_path.map(|position| rounded(position, 3)),
            cfo_hz: rounded(packet.cfo_hz, 1),
            clock_ppm: rounded(packet.clock_ppm, 3),
            snr_db: packet.snr_db.map(|snr_db| rounded(snr_db, 1)),
            candidates: packet.candidates,
            rejected_earlier: packet.rejected_earlier,
            v: format!("{:032x}", packet.v),
            skipped_blocks: packet.skipped_blocks,
            looked_back: packet.looked_back,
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
        if self.looked_back {
            let _ = write!(verdict, "; looked back to V = {}", self.v);
        }
        verdict
    }
}

impl Report {
    pub(super) fn new(scan: &Scan, config: &Config, sample_rate_hz: f64) -> Self {
        let total_ns = scan.headroom.total_ns() + scan.look_ahead_ns;
        Self {
            packets: scan.packets.iter().map(|packet| Packet::new(packet, config)).collect(),
            sample_rate_hz,
            rho: config.rho,
            bound: config.bound.unwrap_or(Bound::default_for(&config.core)).name(),
            headroom: WorstHeadroom {
                pulse_ns: scan.headroom.pulse_ns,
                slow_clock_ns: scan.headroom.slow_clock_ns,
                look_ahead_ns: scan.look_ahead_ns,
                total_ns,
                total_cm: centimetres(total_ns),
            },
            next_v: format!("{:032x}", scan.next_v),
            notes: scan.notes.clone(),
            explained: scan.explained,
        }
    }

    fn table(&self) -> String {
        let header = [
            "packet",
            "RMARKER",
            "headroom ns",
            "cm",
            "SNR dB",
            "strongest path",
            "CFO Hz",
            "ppm",
            "verdict",
        ];
        let cell =
            |value: Option<f64>, places| value.map_or(String::new(), |v| format!("{v:.places$}"));
        let rows = self.packets.iter().enumerate().map(|(index, packet)| {
            vec![
                index.to_string(),
                cell(packet.rmarker, 2),
                // Upwards, as they are bounds.
                cell(packet.headroom_ns.map(|ns| (ns * 100.0).ceil() / 100.0), 2),
                cell(packet.headroom_ns.map(|ns| centimetres(ns).ceil()), 0),
                cell(packet.snr_db, 1),
                cell(packet.strongest_path, 2),
                cell(Some(rounded(packet.cfo_hz, 0)), 0),
                cell(Some(rounded(packet.clock_ppm, 1)), 1),
                packet.verdict(),
            ]
        });
        table(&header, rows)
    }

    fn summary(&self) -> String {
        let WorstHeadroom { pulse_ns, slow_clock_ns, look_ahead_ns, total_ns, total_cm } =
            self.headroom;
        format!(
            "{} of {} secure. Times are samples from the start of the file, at {} MS/s.\n\
             A timestamp is early by more than its headroom with a chance of at most {:.1e}.\n\
             The worst case is {total_ns:.1} ns ({total_cm:.0} cm): {pulse_ns:.1} ns of pulse, \
             {slow_clock_ns:.1} of slow clock and {look_ahead_ns:.1} of look-ahead.\n\
             The next V is {}.",
            self.packets.iter().filter(|packet| packet.secure).count(),
            self.packets.len(),
            self.sample_rate_hz / 1e6,
            self.rho,
            self.next_v,
        )
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = match self.packets.is_empty() {
            true => vec!["No packet was found.".into()],
            false => vec![self.table(), self.summary()],
        };
        parts.extend(self.notes.iter().cloned());
        let unmatched = Some(Refusal::NoPathValidated.name());
        if !self.explained && self.packets.iter().any(|packet| packet.refusal == unmatched) {
            parts.push(
                "A packet with the wrong STS is forged, has no STS, or does not match the \
                 profile's key, word order, `v`, `prf` or segments. If the sender's counter may \
                 be ahead, try `--resync`."
                    .into(),
            );
        }
        f.write_str(&parts.join("\n\n"))
    }
}
