//! One packet's result, as either receiver gives it.

use firstpath_model::fira::Slot;
use firstpath_model::receiver::{FloatPacket, Refusal};
use firstpath_model::sts::Key;

use crate::formats::sigmf::Reader;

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
    /// With no offsets and no headroom. `validated` is an index into `paths`.
    pub(crate) fn new(
        paths: &[CheckedPath],
        validated: Result<usize, Refusal>,
        key: Key,
        v: u128,
    ) -> Self {
        let matched = paths.iter().find(|path| path.accept == Some(true));
        Self {
            cfo_hz: 0.0,
            carrier_ppm: 0.0,
            clock_ppm: 0.0,
            strongest_path: None,
            rmarker: validated.map(|index| paths[index].position),
            snr_db: matched.filter(|_| validated != Err(Refusal::Headroom)).map(|it| it.snr_db),
            candidates: paths.len(),
            rejected_earlier: validated.ok(),
            v,
            skipped_blocks: 0,
            iq_seem_swapped: false,
            time_s: None,
            headroom_ns: None,
            observed_rise_ns: None,
            looked_back: false,
            first_path: matched.map(|path| path.position),
            first_path_s: None,
            slot: None,
            entry: None,
            fcs_ok: None,
            key,
            cut_at: None,
        }
    }

    /// Gives its positions as times too.
    pub(super) fn add_times(&mut self, reader: &Reader) {
        self.first_path_s = self.first_path.map(|position| reader.time_s(position));
        self.time_s = self.rmarker.ok().and(self.first_path_s);
    }

    /// Whether an STS or an FCS shows that the packet was read as it was sent.
    pub(super) fn is_understood(&self) -> bool {
        self.first_path.is_some() || self.fcs_ok == Some(true)
    }
}

impl From<&FloatPacket> for Summary {
    fn from(packet: &FloatPacket) -> Self {
        Self {
            cfo_hz: packet.cfo_hz,
            carrier_ppm: packet.carrier_ppm,
            clock_ppm: packet.clock_ppm,
            strongest_path: packet.strongest_path,
            skipped_blocks: packet.skipped_blocks,
            iq_seem_swapped: packet.iq_seem_swapped(),
            headroom_ns: packet.headroom_ns,
            observed_rise_ns: packet.observed_rise_ns,
            looked_back: packet.looked_back,
            slot: packet.slot,
            entry: packet.entry,
            fcs_ok: packet.frame.as_ref().map(|frame| frame.fcs_ok),
            ..Self::new(&CheckedPath::all_of(packet), packet.outcome, packet.key, packet.v)
        }
    }
}

/// What a plot shows of one packet.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ChannelView {
    /// From SYNC: positions, each with its power in dB over the noise in one sample.
    pub response: Vec<(f64, f64)>,
    /// Earliest first.
    pub candidates: Vec<CheckedPath>,
}

/// A possible first path, and what the STS made of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CheckedPath {
    /// Where its pulse peaks for the RMARKER chip.
    pub position: f64,
    /// Its power over the noise in one sample.
    pub snr_db: f64,
    /// None if the packet was refused before the lanes ran.
    pub accept: Option<bool>,
}

impl CheckedPath {
    pub(super) fn all_of(packet: &FloatPacket) -> Vec<Self> {
        let paths = packet.candidates.iter().map(|it| Self {
            position: it.position,
            snr_db: it.snr_db,
            accept: it.result.map(|lane| lane.accept),
        });
        paths.collect()
    }
}
