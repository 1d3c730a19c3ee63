//! Streams a recording through the receiver.

use firstpath_model::Invalid;
use firstpath_model::fira::Slot;
use firstpath_model::phy::Frame;
use firstpath_model::receiver::{self, Config, Event, Packet, Receiver, Refusal};
use firstpath_model::sts::Key;
use firstpath_model::threshold::Headroom;

use super::diagnose::{Clues, diagnose};
use super::feed::Feed;
use super::play::Stretch;
use super::{notes, session};
use crate::formats::input::{Error, Result};
use crate::formats::sigmf::Reader;
use crate::formats::vector::Vector;

/// What is kept of each packet. Positions count the recording's samples from its start.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The carrier offset.
    pub cfo_hz: f64,
    /// The same as a share of the carrier. A fast sender is positive.
    pub carrier_ppm: f64,
    /// The drift of the chips.
    pub clock_ppm: f64,
    /// RMARKER on the strongest path, which anyone can forge.
    pub strongest_path: Option<f64>,
    /// The secure timestamp, or why there is none.
    pub rmarker: Result<f64, Refusal>,
    /// The matching path's power over the noise in one sample.
    pub snr_db: Option<f64>,
    /// How many candidates were checked.
    pub candidates: usize,
    /// Candidates ahead of the validated one that the STS refused.
    pub rejected_earlier: Option<usize>,
    /// V of the packet's first block.
    pub v: u128,
    /// How far the counter was moved on to regain step.
    pub skipped_blocks: u32,
    /// Whether the chips drift against the carrier offset.
    pub iq_seem_swapped: bool,
    /// The secure timestamp in seconds from the first sample, with declared gaps counted.
    pub time_s: Option<f64>,
    /// How much later than the validated path the true first path can peak.
    pub headroom_ns: Option<f64>,
    /// The pulse's rise in SYNC, if that is plainly longer than the profile says.
    pub observed_rise_ns: Option<f64>,
    /// Whether `v` is one that the counter had passed.
    pub looked_back: bool,
    /// RMARKER on the earliest path that matched the STS, whether or not that makes it secure.
    pub first_path: Option<f64>,
    /// The same in seconds from the first sample, with declared gaps counted.
    pub first_path_s: Option<f64>,
    /// Its place in a FiRa session.
    pub slot: Option<Slot>,
    /// Its place in a list of keys.
    pub entry: Option<usize>,
    /// Whether its frame is whole, if it is of a type that has one.
    pub fcs_ok: Option<bool>,
    /// The key that goes with `v`.
    pub(super) key: Key,
    /// The gap that cut the packet's SYNC.
    pub(super) cut_at: Option<u64>,
}

impl Summary {
    /// Whether an STS or an FCS shows that the packet was read as it was sent.
    pub(super) fn is_understood(&self) -> bool {
        self.first_path.is_some() || self.fcs_ok == Some(true)
    }
}

impl From<&Packet> for Summary {
    fn from(packet: &Packet) -> Self {
        let validated = packet.outcome.map(|index| &packet.candidates[index]);
        let matched = packet.first_path();
        Self {
            cfo_hz: packet.cfo_hz,
            carrier_ppm: packet.carrier_ppm,
            clock_ppm: packet.clock_ppm,
            strongest_path: packet.strongest_path,
            rmarker: validated.map(|candidate| candidate.position),
            snr_db: matched
                .filter(|_| packet.outcome != Err(Refusal::Headroom))
                .map(|it| it.snr_db),
            candidates: packet.candidates.len(),
            rejected_earlier: packet.outcome.ok(),
            v: packet.v,
            skipped_blocks: packet.skipped_blocks,
            iq_seem_swapped: packet.iq_seem_swapped(),
            time_s: None,
            headroom_ns: packet.headroom_ns,
            observed_rise_ns: packet.observed_rise_ns,
            looked_back: packet.looked_back,
            first_path: matched.map(|candidate| candidate.position),
            first_path_s: None,
            slot: packet.slot,
            entry: packet.entry,
            fcs_ok: packet.frame.as_ref().map(|frame| frame.fcs_ok),
            key: packet.key,
            cut_at: None,
        }
    }
}

/// A whole recording's results.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scan {
    /// In the order that they were sent.
    pub packets: Vec<Summary>,
    /// Each packet's header and payload, if it is of a type that has them.
    pub frames: Vec<Option<Frame>>,
    /// The packet that was asked for in full, if there were that many.
    pub kept: Option<Packet>,
    /// Every packet without its samples, if [`Self::KEEP_ALL`] was asked for.
    #[doc(hidden)]
    pub all: Vec<Packet>,
    /// Sentences on what may be wrong with the recording or the profile.
    pub notes: Vec<String>,
    /// V of the packet after the last.
    pub next_v: u128,
    /// The worst case for any packet.
    pub headroom: Headroom,
    /// What resampling adds to `headroom`.
    pub look_ahead_ns: f64,
    /// Whether a note gives the reason that an STS did not match.
    #[doc(hidden)]
    pub explained: bool,
}

impl Scan {
    /// In place of a packet's number, keeps the channel and candidates of each.
    #[doc(hidden)]
    pub const KEEP_ALL: usize = usize::MAX;
}

/// Reads all of `reader`, keeps packet number `keep` in full, and tells `progress` of each block's
/// length.
pub fn scan(
    reader: &mut Reader,
    config: &Config,
    swap_iq: bool,
    keep: usize,
    progress: impl FnMut(u64),
) -> Result<Scan> {
    receiver::check_rate(reader.sample_rate_hz()).map_err(|bad| {
        let remedy = format!("{}; `--rate` overrides the file's", bad.remedy);
        Error::in_file(reader.data_path(), bad.cause, remedy)
    })?;
    let (mut feed, mut tuning_note) = Feed::new(reader, config, swap_iq)?;
    let (mut scan, mut clues) = pass(reader, config, &feed, keep, progress)?;

    // A wrong `core:frequency` must not hide the packets. No STS has been checked, so this is not a
    // second try at rho.
    let unchecked = |packet: &Summary| {
        matches!(packet.rmarker, Err(Refusal::ClockOffset | Refusal::CutOff | Refusal::SamplesLost))
    };
    if reader.given_frequency_hz().is_none() && feed.retunes() && scan.packets.iter().all(unchecked)
    {
        let centred = feed.centred();
        let again = pass(reader, config, &centred, keep, |_| ())?;
        if !again.0.packets.iter().all(unchecked) {
            (feed, (scan, clues)) = (centred, again);
            tuning_note = Some(notes::WRONG_FREQUENCY.into());
        }
    }

    let findings = diagnose(&scan, &clues, reader, config, &feed)?;
    scan.explained = findings.explained;
    scan.notes = [reader.notes().to_vec(), Vec::from_iter(tuning_note), findings.notes].concat();
    scan.notes.extend(notes::of_results(&scan.packets, &clues.tones, reader, config));
    Ok(scan)
}

fn pass(
    reader: &mut Reader,
    config: &Config,
    feed: &Feed,
    keep: usize,
    mut progress: impl FnMut(u64),
) -> Result<(Scan, Clues)> {
    let mut receiver = Receiver::new(config.clone(), reader.sample_rate_hz())?;
    let (mut packets, mut kept, mut clues) = (Vec::new(), None, Clues::default());
    let (mut frames, mut all, mut done) = (Vec::new(), Vec::new(), 0);
    let starts: Vec<_> = reader.segments().iter().map(|segment| segment.start).collect();
    let mut record = |mut packet: Packet, now: u64| {
        let cut = packet.strongest_path.is_none() && packet.outcome == Err(Refusal::SamplesLost);
        let cut_at = cut.then(|| starts[starts.partition_point(|&start| start <= now) - 1]);
        packets.push(Summary { cut_at, ..Summary::from(&packet) });
        frames.push(packet.frame.clone());
        if packets.len() - 1 == keep {
            kept = Some(packet);
        } else if keep == Scan::KEEP_ALL {
            packet.samples = Vec::new();
            all.push(packet);
        }
    };
    feed.play(reader, 0..u64::MAX, &mut receiver, |Stretch { places, level, events }| {
        clues.hear(places.start, level);
        progress(places.end.saturating_sub(done));
        done = done.max(places.end);
        for event in events {
            match event {
                Event::Packet(packet) => record(*packet, places.start),
                Event::MissingSfd { position, found, .. } => clues.missing_sfd(position, found),
                _ => {}
            }
        }
    })?;
    clues.tones = receiver.tones().into();
    for event in receiver.flush() {
        if let Event::Packet(packet) = event {
            record(*packet, u64::MAX);
        }
    }
    let (next_v, look_ahead_ns) = (receiver.next_v(), receiver.look_ahead_ns());
    for packet in &mut packets {
        packet.first_path_s = packet.first_path.map(|position| reader.time_s(position));
        packet.time_s = packet.rmarker.ok().and(packet.first_path_s);
    }
    if let Some(ladder) = config.ladder()? {
        session::place_between_matches(&mut packets, &ladder, reader);
    }
    let (headroom, notes) = (config.headroom()?, Vec::new());
    Ok((
        Scan {
            packets,
            frames,
            kept,
            all,
            notes,
            next_v,
            headroom,
            look_ahead_ns,
            explained: false,
        },
        clues,
    ))
}

/// `packet` as a vector for the profile's core. The lanes take the validated candidate and those
/// just before it, or the earliest when none was validated. Spare lanes repeat the last candidate.
pub fn vector(packet: &Packet, config: &Config) -> Result<Vector, Invalid> {
    let (Some(last), false) = (packet.candidates.last(), packet.samples.is_empty()) else {
        let cause = match packet.outcome {
            Err(Refusal::NoSts | Refusal::Header) => "no STS was found in the packet",
            _ => {
                "the packet is cut off by a gap or the end of the recording, so it has no whole STS"
            }
        };
        return Err(Invalid::new("packet", cause, "choose another with `--packet`"));
    };
    let lanes = config.core.lanes as usize;
    let matched = packet.candidates.iter().position(|it| Some(it) == packet.first_path());
    let first = matched.map_or(0, |matched| (matched + 1).saturating_sub(lanes));
    let chosen = packet.candidates[first..].iter().chain(std::iter::repeat(last)).take(lanes);
    let settings = chosen.map(|candidate| candidate.settings.clone()).collect();
    Vector::new(config.core, config.layout, packet.key, packet.v, packet.samples.clone(), settings)
}
