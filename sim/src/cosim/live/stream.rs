//! A converter's stream into a device, in any format.

use std::collections::VecDeque;

use firstpath_hdl::Port;

use super::Device;

/// One clock of the converter's pins.
#[derive(Clone, Debug, Default)]
pub(in crate::cosim) struct Offer {
    /// Earliest first: I then Q, or real samples. With none, the pins keep what they had.
    pub words: Vec<i16>,
    /// For I and for Q. An interleaved stream is valid if both are.
    pub valid: [bool; 2],
    pub overflow: bool,
}

impl Offer {
    pub fn of(words: Option<&[i16]>) -> Self {
        Self {
            words: words.unwrap_or_default().into(),
            valid: [words.is_some(); 2],
            overflow: false,
        }
    }

    /// What the model is given.
    pub fn beat(&self) -> Option<&[i16]> {
        (self.valid == [true; 2] && !self.overflow).then_some(&self.words)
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
    pub fn feed(&mut self, words: Option<&[i16]>) {
        self.offer(Offer::of(words));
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
        let Offer { words, valid, overflow } = self.stream.queue.pop_front().unwrap_or_default();
        self.set_at(overflow_pin, &[overflow.into()]);
        let interleaved = self.stream.interleaved.map(|pins| (pins, 0, 1, valid == [true; 2]));
        let separate =
            self.stream.separate.map(|(i, q)| [(i, 0, 2, valid[0]), (q, 1, 2, valid[1])]);
        for ((data_pin, valid_pin), first, step, valid) in
            interleaved.into_iter().chain(separate.into_iter().flatten())
        {
            if !words.is_empty() {
                let fields = words[first..].iter().step_by(step).map(|&word| word.into());
                self.set_at(data_pin, &Vec::from_iter(fields));
            }
            self.set_at(valid_pin, &[valid.into()]);
        }
    }
}
