//! What was found in a recording, as its JSON has it.

use firstpath_model::phy::Frame;
use firstpath_model::ranging::LIGHT_M_PER_S;
use firstpath_model::receiver::{Config, Refusal, Schedule};
use firstpath_model::threshold::Bound;
use firstpath_sim::recordings::{Scan, Summary};
use serde::Serialize;

/// A whole recording's results. It serialises as `receive --json` prints it, and displays as a table.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RecordingReport {
    /// In the order that they were sent.
    pub packets: Vec<PacketReport>,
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
    pub(super) explained: bool,
    #[serde(skip)]
    pub(super) keying: Keying,
}

/// What the text has to say of the keys.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Keying {
    None,
    Counter,
    List,
    Fira,
}

/// One packet. A position counts the recording's samples from the start of the file.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PacketReport {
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
    /// The matching path's power over the noise in one sample.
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
    /// The position of RMARKER on the earliest path that matched the STS, secure or not.
    pub first_path: Option<f64>,
    /// The same in seconds from the first sample, with declared gaps counted.
    pub first_path_s: Option<f64>,
    /// Its ranging block in a FiRa session.
    pub block: Option<u64>,
    /// Its round in that block.
    pub round: Option<u32>,
    /// Its slot in that round.
    pub slot: Option<u32>,
    /// Its place in a list of keys.
    pub entry: Option<usize>,
    /// Its payload in hex, with the FCS. The STS does not vouch for it.
    pub psdu: Option<String>,
    /// Whether the FCS holds, if it is of a type that has a payload.
    pub fcs_ok: Option<bool>,
    /// What is wrong with its header or payload.
    pub frame_fault: Option<&'static str>,
}

/// The headroom of the weakest packet that could be accepted, from the slowest clock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WorstHeadroom {
    /// The pulse's rise.
    pub pulse_ns: f64,
    /// What a slow clock gains over the whole STS.
    pub slow_clock_ns: f64,
    /// What resampling adds, with the filter that real samples need.
    pub look_ahead_ns: f64,
    /// The sum of the three.
    pub total_ns: f64,
    /// The sum as a distance.
    pub total_cm: f64,
}

/// `value` to that many decimal places, and never -0.
pub(super) fn rounded(value: f64, places: i32) -> f64 {
    (value * 10f64.powi(places)).round() / 10f64.powi(places) + 0.0
}

pub(super) fn centimetres(ns: f64) -> f64 {
    ns * 1e-7 * LIGHT_M_PER_S
}

impl PacketReport {
    fn new(packet: &Summary, frame: Option<&Frame>, config: &Config) -> Self {
        let reason = |refusal| {
            match refusal {
            Refusal::CutOff => "cut off by the end of the file".into(),
            Refusal::SamplesLost => "a declared gap or retuning falls inside it".into(),
            Refusal::ClockOffset => {
                format!("clock offset past max_clock_ppm = {}", config.max_clock_ppm)
            }
            Refusal::Headroom => {
                let limit_cm = config.max_headroom_cm.unwrap_or_default();
                format!("headroom past max_headroom_cm = {limit_cm}")
            }
            Refusal::PublicSts => {
                "the STS is public, so anyone could send it early: no bound holds".into()
            }
            Refusal::RepeatedSts => {
                "the STS is repeated, so anyone could have heard it: no bound holds".into()
            }
            Refusal::OverlappingSts => {
                "`--resync` tries overlapping values of V, so no bound holds: use `--resync-packets`".into()
            }
            Refusal::LengthNotAgreed => {
                "a forged header could move RMARKER, so no bound holds: give `phy.psdu_octets`, and \
                 at most one of `phy.sts_gaps`".into()
            }
            Refusal::RiseTooShort => {
                "no pulse rises in under 1 ns, so no bound holds: give the true `phy.rise_ns`".into()
            }
            Refusal::NoKey => "the list of keys has ended".into(),
            Refusal::NoSts => "a frame with no STS".into(),
            Refusal::Header => "the header does not say where the STS is".into(),
            _ => "no path carries the expected STS".into(),
        }
        };
        let hex = |octets: &Vec<u8>| octets.iter().map(|octet| format!("{octet:02x}")).collect();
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
            first_path: packet.first_path.map(|position| rounded(position, 3)),
            first_path_s: packet.first_path_s,
            block: packet.slot.map(|it| it.block),
            round: packet.slot.map(|it| it.round),
            slot: packet.slot.map(|it| it.slot),
            entry: packet.entry,
            psdu: frame.and_then(|frame| frame.psdu.as_ref()).map(hex),
            fcs_ok: packet.fcs_ok.or(config.format.sp.has_payload().then_some(false)),
            frame_fault: frame.and_then(|frame| frame.fault).map(|fault| fault.name()),
        }
    }
}

impl RecordingReport {
    pub(super) fn new(scan: &Scan, config: &Config, sample_rate_hz: f64) -> Self {
        let total_ns = scan.headroom.total_ns() + scan.look_ahead_ns;
        let packets = scan.packets.iter().zip(&scan.frames);
        Self {
            packets: packets
                .map(|(it, frame)| PacketReport::new(it, frame.as_ref(), config))
                .collect(),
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
            keying: match config.schedule {
                _ if !config.format.sp.has_sts() => Keying::None,
                Schedule::Counter => Keying::Counter,
                Schedule::Fira(_) => Keying::Fira,
                _ => Keying::List,
            },
        }
    }
}
