//! What the receiver reports.

use super::Config;
use crate::lane::LaneResult;
use crate::{LaneSettings, Sample};

/// Something found in the recording.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    Packet(Box<Packet>),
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
}

impl Refusal {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::CutOff => "cut_off",
            Self::ClockOffset => "clock_offset",
            Self::NoPathValidated => "no_path_validated",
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
    pub settings: LaneSettings,
    /// None if the packet was refused before the lanes ran.
    pub result: Option<LaneResult>,
}

/// One packet. A position counts the recording's own samples from its start.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Packet {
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
    /// V of the packet's first block.
    pub v: u128,
    /// How far the counter was moved on to regain step.
    pub skipped_blocks: u32,
    /// The channel from SYNC: positions, each with its power in dB over the noise in one sample.
    pub response: Vec<(f64, f64)>,
    /// What the lanes are given, from the start of the first segment. Empty if cut off.
    pub samples: Vec<Sample>,
}

impl Packet {
    pub(super) fn cut_off(cfo_hz: f64, v: u128, config: &Config) -> Self {
        let carrier_ppm = cfo_hz / config.carrier_hz * 1e6;
        Self {
            cfo_hz,
            carrier_ppm,
            clock_ppm: carrier_ppm,
            strongest_path: None,
            candidates: Vec::new(),
            outcome: Err(Refusal::CutOff),
            v,
            skipped_blocks: 0,
            response: Vec::new(),
            samples: Vec::new(),
        }
    }

    /// The secure timestamp: where the earliest validated path peaks for the RMARKER chip.
    pub fn rmarker(&self) -> Option<f64> {
        self.outcome.ok().map(|index| self.candidates[index].position)
    }

    /// Whether the chips drift against the carrier offset. Swapping I and Q mirrors the spectrum,
    /// which changes the sign of that offset and nothing else.
    pub fn iq_seem_swapped(&self) -> bool {
        (self.clock_ppm + self.carrier_ppm).abs() < 0.3 * (self.clock_ppm - self.carrier_ppm).abs()
    }
}
