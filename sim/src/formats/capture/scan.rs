//! Streams a recording through the receiver.

use firstpath_model::Invalid;
use firstpath_model::receiver::{self, Config, Event, Packet, Receiver, Refusal};
use firstpath_model::threshold::Headroom;

use super::diagnose::{Clues, swap};
use crate::formats::input::{Error, Result};
use crate::formats::sigmf::Reader;
use crate::formats::vector::Vector;

/// Small enough to stay in the cache from the read to the search.
const BLOCK_SAMPLES: usize = 1 << 14;

/// What is kept of each packet. Positions count the recording's samples from its start.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    pub cfo_hz: f64,
    pub carrier_ppm: f64,
    pub clock_ppm: f64,
    pub strongest_path: Option<f64>,
    /// The secure timestamp, or why there is none.
    pub rmarker: Result<f64, Refusal>,
    /// The validated path's power over the noise in one sample.
    pub snr_db: Option<f64>,
    pub candidates: usize,
    /// Candidates ahead of the validated one that the STS refused.
    pub rejected_earlier: Option<usize>,
    pub v: u128,
    pub skipped_blocks: u32,
    pub iq_seem_swapped: bool,
}

impl From<&Packet> for Summary {
    fn from(packet: &Packet) -> Self {
        let validated = packet.outcome.map(|index| &packet.candidates[index]);
        Self {
            cfo_hz: packet.cfo_hz,
            carrier_ppm: packet.carrier_ppm,
            clock_ppm: packet.clock_ppm,
            strongest_path: packet.strongest_path,
            rmarker: validated.map(|candidate| candidate.position),
            snr_db: validated.ok().map(|candidate| candidate.snr_db),
            candidates: packet.candidates.len(),
            rejected_earlier: packet.outcome.ok(),
            v: packet.v,
            skipped_blocks: packet.skipped_blocks,
            iq_seem_swapped: packet.iq_seem_swapped(),
        }
    }
}

/// A whole recording's results.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scan {
    pub packets: Vec<Summary>,
    /// The packet that was asked for in full, if there were that many.
    pub kept: Option<Packet>,
    /// Sentences on what may be wrong with the recording or the profile.
    pub notes: Vec<String>,
    /// V of the packet after the last.
    pub next_v: u128,
    pub headroom: Headroom,
    /// What resampling adds to `headroom`.
    pub look_ahead_ns: f64,
}

/// Reads all of `reader`, keeps packet number `keep` in full, and tells `progress` of each block's
/// length.
pub fn scan(
    reader: &mut Reader,
    config: &Config,
    swap_iq: bool,
    keep: usize,
    mut progress: impl FnMut(u64),
) -> Result<Scan> {
    let rate_hz = reader.sample_rate_hz();
    receiver::check_rate(rate_hz)
        .map_err(|bad| Error::in_file(reader.data_path(), bad.cause, bad.remedy))?;
    let mut receiver = Receiver::new(config.clone(), rate_hz)?;
    let mut scan = Scan {
        packets: Vec::new(),
        kept: None,
        notes: Vec::new(),
        next_v: config.v,
        headroom: Headroom::new(&config.layout, config.max_clock_ppm)?,
        look_ahead_ns: receiver.look_ahead_ns(),
    };
    let mut record = |packet: Packet| {
        scan.packets.push(Summary::from(&packet));
        scan.next_v = firstpath_model::sts::advance(packet.v, config.layout.blocks());
        if scan.packets.len() - 1 == keep {
            scan.kept = Some(packet);
        }
    };

    let (mut block, mut clues) = (Vec::new(), Clues::default());
    reader.seek(0)?;
    while reader.read(&mut block, BLOCK_SAMPLES)? > 0 {
        if swap_iq {
            swap(&mut block);
        }
        clues.hear(&block);
        for event in receiver.push(&block)? {
            match event {
                Event::Packet(packet) => record(*packet),
                Event::MissingSfd { position, found, .. } => clues.missing_sfd(position, found),
                _ => {}
            }
        }
        progress(block.len() as u64);
    }
    receiver.finish().map(record);

    scan.notes = clues.notes(&scan.packets, reader, config, swap_iq)?;
    Ok(scan)
}

/// `packet` as a vector for the profile's core. The lanes take the validated candidate and those
/// just before it, or the earliest when none was validated. Spare lanes repeat the last candidate.
pub fn vector(packet: &Packet, config: &Config) -> Result<Vector, Invalid> {
    let (Some(last), false) = (packet.candidates.last(), packet.samples.is_empty()) else {
        let cause = "the packet is cut off by the end of the recording, so it has no whole STS";
        return Err(Invalid::new("packet", cause, "choose another with `--packet`"));
    };
    let lanes = config.core.lanes as usize;
    let first = packet.outcome.map_or(0, |validated| (validated + 1).saturating_sub(lanes));
    let chosen = packet.candidates[first..].iter().chain(std::iter::repeat(last)).take(lanes);
    let settings = chosen.map(|candidate| candidate.settings.clone()).collect();
    Vector::new(config.core, config.layout, config.key, packet.v, packet.samples.clone(), settings)
}
