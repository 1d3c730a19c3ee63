//! What the receiver reports.

use super::Config;
use crate::fira::Slot;
use crate::lane::LaneResult;
use crate::phy::Frame;
use crate::sts::Key;
use crate::{LaneSettings, Sample};

/// Something found in the recording.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A packet, secure or refused.
    Packet(Box<FloatPacket>),
    /// SYNC that was not followed by the expected SFD. It does not move the counter.
    #[non_exhaustive]
    MissingSfd {
        /// A place in the recording a little after the end of SYNC.
        position: f64,
        /// A known SFD that was there instead, as [`Sfd`](crate::phy::Sfd) parses it.
        found: Option<&'static str>,
    },
}

/// Why a packet has no timestamp.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The recording ends before the STS does.
    CutOff,
    /// The sender's clock is further from the recorder's than `max_clock_ppm`.
    ClockOffset,
    /// No candidate carries the expected STS.
    NoPathValidated,
    /// The recorder lost samples inside the packet.
    SamplesLost,
    /// A path was validated, but the packet's headroom is more than `max_headroom_cm`.
    Headroom,
    /// A path matched an STS that anyone can work out.
    PublicSts,
    /// A path matched an STS that has been on the air, or whose time is past.
    RepeatedSts,
    /// The list of keys ended before this packet.
    NoKey,
    /// It is a frame with no STS.
    NoSts,
    /// Its STS follows the payload, and the header did not say where.
    Header,
    /// A path matched, but the sender may be a part of a packet ahead, so that a relay could have
    /// copied its STS along.
    OverlappingSts,
    /// A path matched an STS that follows the payload, but a forged header could have claimed a
    /// longer payload or gap than was sent.
    LengthNotAgreed,
    /// A path matched, but `rise_ns` is less than any pulse takes.
    RiseTooShort,
}

impl Refusal {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::CutOff => "cut_off",
            Self::ClockOffset => "clock_offset",
            Self::NoPathValidated => "no_path_validated",
            Self::SamplesLost => "samples_lost",
            Self::Headroom => "headroom",
            Self::PublicSts => "public_sts",
            Self::RepeatedSts => "repeated_sts",
            Self::NoKey => "no_key",
            Self::NoSts => "no_sts",
            Self::Header => "header",
            Self::OverlappingSts => "overlapping_sts",
            Self::LengthNotAgreed => "length_not_agreed",
            Self::RiseTooShort => "rise_too_short",
        }
    }
}

/// A possible first path. All but `result` comes from before the STS.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// Where its pulse peaks for the RMARKER chip.
    pub position: f64,
    /// Its tap's power over the noise in one sample.
    pub snr_db: f64,
    /// What its lane is told.
    pub settings: LaneSettings,
    /// None if the packet was refused before the lanes ran.
    pub result: Option<LaneResult>,
}

/// One packet. A position counts the recording's own samples from its start.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FloatPacket {
    /// The carrier offset that was removed.
    pub cfo_hz: f64,
    /// The carrier offset as a share of the carrier. A fast sender is positive.
    pub carrier_ppm: f64,
    /// The drift that was removed: `carrier_ppm`, unless the chips clearly ran at another rate.
    pub clock_ppm: f64,
    /// Where the strongest path's pulse peaks for the RMARKER chip. Anyone can forge it.
    /// None if the recording ends before the SFD does.
    pub strongest_path: Option<f64>,
    /// Earliest first.
    pub candidates: Vec<Candidate>,
    /// The index of the earliest validated candidate, or why there is none.
    pub outcome: Result<usize, Refusal>,
    /// The true first path peaks no later than this after the validated one, except with a chance
    /// of rho. None unless a path was validated, as it also was under [`Refusal::Headroom`].
    pub headroom_ns: Option<f64>,
    /// The pulse's rise as SYNC shows it, if that is plainly more than `rise_ns`. The true rise is
    /// at least this. Anyone can forge it, so the headroom never uses it.
    pub observed_rise_ns: Option<f64>,
    /// V of the packet's first block.
    pub v: u128,
    /// How far the counter was moved on to regain step.
    pub skipped_blocks: u32,
    /// Whether `v` is one that the counter had passed.
    pub looked_back: bool,
    /// The channel from SYNC: positions, each with its power in dB over the noise in one sample.
    pub response: Vec<(f64, f64)>,
    /// What the candidates' lanes are given, from the start of the first segment. Empty if cut off.
    pub samples: Vec<Sample>,
    /// The key that goes with `v`.
    pub key: Key,
    /// Its place in a FiRa session. None if the recording lacks its SFD.
    pub slot: Option<Slot>,
    /// Its place in a list of keys.
    pub entry: Option<usize>,
    /// Its header and payload, if it is of a type that has them.
    pub frame: Option<Frame>,
}

impl FloatPacket {
    pub(crate) fn cut_off(cfo_hz: f64, v: u128, config: &Config) -> Self {
        let carrier_ppm = cfo_hz / config.carrier_hz * 1e6;
        Self {
            cfo_hz,
            carrier_ppm,
            clock_ppm: carrier_ppm,
            strongest_path: None,
            candidates: Vec::new(),
            outcome: Err(Refusal::CutOff),
            headroom_ns: None,
            observed_rise_ns: None,
            v,
            skipped_blocks: 0,
            looked_back: false,
            response: Vec::new(),
            samples: Vec::new(),
            key: config.key,
            slot: None,
            entry: None,
            frame: None,
        }
    }

    /// The secure timestamp: where the earliest validated path peaks for the RMARKER chip.
    pub fn rmarker(&self) -> Option<f64> {
        self.outcome.ok().map(|index| self.candidates[index].position)
    }

    /// The earliest path that matched the STS. Unless the packet is secure, anyone may have sent it.
    pub fn first_path(&self) -> Option<&Candidate> {
        self.candidates.iter().find(|candidate| candidate.result.is_some_and(|lane| lane.accept))
    }

    /// Whether the chips drift against the carrier offset. Swapping I and Q mirrors the spectrum,
    /// which changes the sign of that offset and nothing else.
    pub fn iq_seem_swapped(&self) -> bool {
        (self.clock_ppm + self.carrier_ppm).abs() < 0.3 * (self.clock_ppm - self.carrier_ppm).abs()
    }
}
