//! A converter's stream into a device, in either format.

use std::collections::VecDeque;

use firstpath_hdl::Port;
use firstpath_model::{SAMPLES_PER_BEAT, Sample};

use super::Device;

/// One clock of the converter's pins.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::cosim) struct Offer {
    /// 16-bit words.
    pub samples: [Sample; SAMPLES_PER_BEAT],
    /// For I and for Q. An interleaved stream is valid if both are.
    pub valid: [bool; 2],
    pub overflow: bool,
}

impl Offer {
    pub fn of(beat: Option<[Sample; SAMPLES_PER_BEAT]>) -> Self {
        Self { samples: beat.unwrap_or_default(), valid: [beat.is_some(); 2], overflow: false }
    }

    /// What the model is given.
    pub fn beat(&self) -> Option<&[Sample; SAMPLES_PER_BEAT]> {
        (self.valid == [true; 2] && !self.overflow).then_some(&self.samples)
    }
}

/// The indices of a stream's data and valid ports.
type Pins = (usize, usize);

pub(super) struct Stream {
    interleaved: Option<Pins>,
    separate: Option<(Pins, Pins)>,
    /// None for a top that takes no converter.
    overflow: Option<usize>,
    queue: VecDeque<Offer>,
}

impl Stream {
    pub fn of(ports: &[Port]) -> Self {
        let place = |name: &str| ports.iter().position(|port| port.name == name);
        let pins = |bus: &str| place(&format!("{bus}_tdata")).zip(place(&format!("{bus}_tvalid")));
        Self {
            interleaved: pins("s_axis"),
            separate: pins("s_axis_i").zip(pins("s_axis_q")),
            overflow: place("overflow"),
            queue: VecDeque::new(),
        }
    }
}

impl Device {
    /// Queues a beat of the converter's 16-bit words. Every clock takes one, even during a register
    /// access. `None`, or an empty queue, is a clock with `tvalid` low.
    pub fn feed(&mut self, beat: Option<[Sample; SAMPLES_PER_BEAT]>) {
        self.offer(Offer::of(beat));
    }

    /// The beats that no clock has taken yet.
    pub fn queued(&self) -> usize {
        self.stream.queue.len()
    }

    pub(in crate::cosim) fn offer(&mut self, offer: Offer) {
        self.stream.queue.push_back(offer);
    }

    pub(super) fn offer_beat(&mut self) {
        let Some(overflow_pin) = self.stream.overflow else { return };
        let Offer { samples, valid, overflow } = self.stream.queue.pop_front().unwrap_or_default();
        let parts = samples.map(|sample| [sample.re, sample.im].map(i64::from));
        self.set_at(overflow_pin, &[overflow.into()]);
        if let Some((data_pin, valid_pin)) = self.stream.interleaved {
            self.set_at(data_pin, parts.as_flattened());
            self.set_at(valid_pin, &[(valid == [true; 2]).into()]);
        }
        let separate = self.stream.separate.into_iter().flat_map(<[Pins; 2]>::from);
        for (part, (data_pin, valid_pin)) in separate.enumerate() {
            self.set_at(data_pin, &parts.map(|both| both[part]));
            self.set_at(valid_pin, &[valid[part].into()]);
        }
    }
}
