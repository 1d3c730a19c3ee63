//! Streams a recording through the receiver.

use firstpath_model::Invalid;
use firstpath_model::phy::Frame;
use firstpath_model::receiver::{self, Config, Event, FloatPacket, Refusal};
use firstpath_model::threshold::Headroom;

use super::diagnose::{Clues, diagnose};
use super::feed::Feed;
use super::play::Stretch;
use super::{ChannelView, CheckedPath, Summary, notes, session};
use crate::formats::input::{Error, Result};
use crate::formats::sigmf::Reader;
use crate::formats::vector::Vector;

/// A whole recording's results.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scan {
    /// In the order that they were sent.
    pub packets: Vec<Summary>,
    /// Each packet's header and payload, if it is of a type that has them.
    pub frames: Vec<Option<Frame>>,
    /// The packet that was asked for in full, if there were that many.
    pub kept: Option<FloatPacket>,
    /// That packet's channel, or every packet's if [`Self::KEEP_ALL`] was asked for.
    #[doc(hidden)]
    pub channels: Vec<ChannelView>,
    /// Sentences on what may be wrong with the recording or the profile.
    pub notes: Vec<String>,
    /// V of the packet after the last.
    pub next_v: u128,
    /// The worst case for any packet.
    pub headroom: Headroom,
    /// What resampling adds to `headroom`, with the filter that real samples need.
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
    with_feed(reader, config, swap_iq, keep, progress).map(|(scan, _)| scan)
}

/// The same, and the feed that gave those results.
pub(super) fn with_feed(
    reader: &mut Reader,
    config: &Config,
    swap_iq: bool,
    keep: usize,
    progress: impl FnMut(u64),
) -> Result<(Scan, Feed)> {
    let rate_hz = reader.sample_rate_hz();
    if !reader.is_real() {
        receiver::check_rate(rate_hz).map_err(|bad| {
            let remedy = format!("{}; `--rate` overrides the file's", bad.remedy);
            Error::in_file(reader.data_path(), bad.cause, remedy)
        })?;
    }
    let (feed, mut tuning_note) = Feed::new(reader, config, swap_iq)?;
    let mut feed = feed.mixed_down(reader, config, rate_hz)?;
    let (mut scan, mut clues) = pass(reader, config, &feed, keep, progress)?;

    // A wrong `core:frequency` must not hide the packets. No STS has been checked, so this is not a
    // second try at rho.
    let unchecked = |packet: &Summary| {
        matches!(packet.rmarker, Err(Refusal::ClockOffset | Refusal::CutOff | Refusal::SamplesLost))
    };
    if reader.given_frequency_hz().is_none()
        && feed.retunes()
        && scan.packets.iter().all(unchecked)
        && let Ok(centred) = feed.centred().mixed_down(reader, config, rate_hz)
    {
        let again = pass(reader, config, &centred, keep, |_| ())?;
        if !again.0.packets.iter().all(unchecked) {
            (feed, (scan, clues)) = (centred, again);
            tuning_note = Some(notes::of_wrong_frequency(reader));
        }
    }

    let findings = diagnose(&scan, &clues, reader, config, &feed)?;
    scan.explained = findings.explained;
    scan.notes = [reader.notes().to_vec(), Vec::from_iter(tuning_note), findings.notes].concat();
    if let Some(downconverter) = feed.downconverter() {
        scan.notes.extend(downconverter.removes_offsets().then(|| notes::OFFSETS.into()));
        downconverter.drop_images(&mut clues.tones);
    }
    scan.notes.extend(notes::of_results(&scan.packets, &clues.tones, reader, config));
    Ok((scan, feed))
}

fn pass(
    reader: &mut Reader,
    config: &Config,
    feed: &Feed,
    keep: usize,
    mut progress: impl FnMut(u64),
) -> Result<(Scan, Clues)> {
    let mut receiver = feed.receiver(config.clone(), reader.sample_rate_hz())?;
    let (mut packets, mut kept, mut clues) = (Vec::new(), None, Clues::default());
    let (mut frames, mut channels, mut done) = (Vec::new(), Vec::new(), 0);
    let starts: Vec<_> = reader.segments().iter().map(|segment| segment.start).collect();
    let mut record = |packet: FloatPacket, now: u64| {
        let cut = packet.strongest_path.is_none() && packet.outcome == Err(Refusal::SamplesLost);
        let cut_at = cut.then(|| starts[starts.partition_point(|&start| start <= now) - 1]);
        packets.push(Summary { cut_at, ..Summary::from(&packet) });
        frames.push(packet.frame.clone());
        if [packets.len() - 1, Scan::KEEP_ALL].contains(&keep) {
            let candidates = CheckedPath::all_of(&packet);
            channels.push(ChannelView { response: packet.response.clone(), candidates });
            kept = Some(packet).filter(|_| keep != Scan::KEEP_ALL);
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
        if let Event::Packet(packet) = feed.restore(event) {
            record(*packet, u64::MAX);
        }
    }
    let (next_v, look_ahead_ns) =
        (receiver.next_v(), receiver.look_ahead_ns() + feed.look_ahead_ns());
    packets.iter_mut().for_each(|packet| packet.add_times(reader));
    if let Some(ladder) = config.ladder()? {
        session::place_between_matches(&mut packets, &ladder, reader);
    }
    let (headroom, notes) = (config.headroom()?, Vec::new());
    Ok((
        Scan {
            packets,
            frames,
            kept,
            channels,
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
pub fn vector(packet: &FloatPacket, config: &Config) -> Result<Vector, Invalid> {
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
