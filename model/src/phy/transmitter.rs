//! One sender's SP3 packet, as it reaches the receiver.

use super::{Arrival, Iq, Preamble, Response, sts_pulses};
use crate::{GAP_SAMPLES, StsLayout};

/// A sender, honest or not, with its clock and its channel. Every simulated waveform comes from one.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Transmitter<'a> {
    pub preamble: &'a Preamble,
    pub layout: &'a StsLayout,
    /// Time 0 is the first pulse of SYNC.
    pub arrival: Arrival,
    pub response: &'a Response,
}

impl Transmitter<'_> {
    /// From the first pulse of SYNC to the end of the last segment.
    pub fn packet_samples(preamble: &Preamble, layout: &StsLayout) -> usize {
        let sts = layout.segments() as usize * layout.segment_stride_samples() - GAP_SAMPLES;
        preamble.sts_start_samples() + sts
    }

    /// Adds SYNC, the SFD, and an STS pulse for each of `amplitudes`, which may be none.
    pub fn send<T: Copy + Into<f32>>(&self, amplitudes: &[T], waveform: &mut [Iq]) {
        let sts = sts_pulses(self.preamble.sts_start_samples(), self.layout, amplitudes);
        self.arrival.add(self.preamble.pulses().chain(sts), self.response, waveform);
    }

    /// Adds the STS alone.
    pub fn send_sts<T: Copy + Into<f32>>(&self, amplitudes: &[T], waveform: &mut [Iq]) {
        let sts = sts_pulses(self.preamble.sts_start_samples(), self.layout, amplitudes);
        self.arrival.add(sts, self.response, waveform);
    }
}
