//! Which packets a break in the recording falls in.

use super::{Config, FloatPacket};
use crate::SAMPLE_RATE_HZ;

/// The latest break, and the packet whose SYNC it cut.
pub(super) struct Gaps {
    /// From a packet's first pulse to RMARKER, in the recording's samples.
    preamble_samples: f64,
    /// The place of the first sample after the latest break.
    latest: Option<u64>,
    /// It is held back, as the rest of its preamble may yet be found and must not count twice.
    cut: Option<Cut>,
}

struct Cut {
    packet: FloatPacket,
    /// Its RMARKER can be no later than this place.
    deadline: f64,
}

impl Gaps {
    pub fn new(config: &Config, rate_hz: f64) -> Self {
        let preamble_samples = config.preamble.rmarker_samples() as f64 * rate_hz / SAMPLE_RATE_HZ;
        Self { preamble_samples, latest: None, cut: None }
    }

    /// Notes a break before `place`, and the packet whose SYNC was under way there.
    pub fn add(&mut self, place: u64, lost_samples: u64, under_way: Option<FloatPacket>) {
        self.latest = Some(place);
        let deadline = place as f64 + self.preamble_samples;
        self.cut = self.cut.take().or(under_way.map(|packet| Cut { packet, deadline }));
        self.cut.iter_mut().for_each(|cut| cut.deadline -= lost_samples as f64);
    }

    /// Whether a break falls in the preamble that ends at `rmarker`. If so, that packet takes the
    /// place of the one that was held back.
    pub fn spoil(&mut self, rmarker: f64) -> bool {
        self.cut.take_if(|cut| rmarker <= cut.deadline);
        self.latest.is_some_and(|place| rmarker - self.preamble_samples < place as f64)
    }

    pub fn holds_a_packet(&self) -> bool {
        self.cut.is_some()
    }

    /// The packet that was held back, if its SFD would have been found before `horizon`.
    pub fn overdue(&mut self, horizon: f64) -> Option<FloatPacket> {
        self.cut.take_if(|cut| horizon > cut.deadline).map(|cut| cut.packet)
    }
}
