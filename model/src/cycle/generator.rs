//! `NAME_sts`, clock for clock.

use super::{GeneratorInputs, GeneratorOutputs, STS_SETTLE_CLOCKS};
use crate::sts::{self, Key};

/// From the last clock of a packet, when the next key and V are already in place.
const REFILL_CLOCKS: u32 = STS_SETTLE_CLOCKS - 2;

/// The STS generator, from power-up.
#[derive(Clone, Debug)]
pub struct Generator {
    key: Key,
    key_bytes_loaded: u16,
    v: u128,
    /// The counter port shows V one clock late.
    counter: u32,
    clocks_until_ready: u32,
    packet: Option<Polarities>,
    /// The bits asked for one and two clocks ago.
    in_flight: [Option<bool>; 2],
}

#[derive(Clone, Debug)]
struct Polarities {
    negative: Vec<bool>,
    sent: usize,
}

impl Default for Generator {
    fn default() -> Self {
        Self {
            key: Key::new(0),
            key_bytes_loaded: 0,
            v: 0,
            counter: 0,
            clocks_until_ready: REFILL_CLOCKS,
            packet: None,
            in_flight: [None; 2],
        }
    }
}

impl Generator {
    /// The outputs, as they stand before the next edge.
    pub fn outputs(&self) -> GeneratorOutputs {
        let keyed = self.key_bytes_loaded == u16::MAX;
        GeneratorOutputs {
            keyed,
            ready: keyed && self.clocks_until_ready == 0,
            busy: self.packet.is_some(),
            counter: self.counter,
            valid: self.in_flight[1].is_some(),
            negative: self.in_flight[1] == Some(true),
        }
    }

    /// The STS of a packet that starts on this clock.
    pub(super) fn next_polarities(&self, blocks: u32) -> Vec<i8> {
        sts::polarities(&self.key, self.v, 128 * blocks as usize)
    }

    /// One rising edge.
    pub fn clock(&mut self, inputs: &GeneratorInputs) {
        let GeneratorOutputs { ready, busy, .. } = self.outputs();
        let keys = &inputs.keys;
        let start = inputs.start && !inputs.rst;

        let mut bit = None;
        if let Some(packet) = &mut self.packet {
            let next = packet.negative.get(packet.sent).copied();
            if inputs.advance {
                bit = next;
                packet.sent += 1;
            }
            if next.is_none() || start || inputs.halt {
                self.packet = None;
            }
        } else if start && ready {
            let polarities = self.next_polarities(inputs.blocks);
            let negative = polarities.iter().map(|&polarity| polarity < 0).collect();
            self.packet = Some(Polarities { negative, sent: 0 });
        }
        if inputs.rst || keys.key_wipe {
            self.packet = None;
        }
        self.in_flight = [bit, self.in_flight[0]];

        self.counter = self.v as u32;
        if start {
            self.v = sts::advance(self.v, inputs.blocks);
        }
        self.v = merge_bytes(self.v, keys.v, keys.v_load);
        self.key = Key::new(merge_bytes(self.key.expose(), keys.key.expose(), keys.key_load));
        self.key_bytes_loaded |= keys.key_load;
        if keys.key_wipe {
            (self.key, self.key_bytes_loaded) = (Key::new(0), 0);
        }

        let touched = inputs.rst || start || keys.key_wipe || keys.key_load | keys.v_load != 0;
        self.clocks_until_ready = match (touched, busy) {
            (true, _) => STS_SETTLE_CLOCKS - 1,
            (false, true) => REFILL_CLOCKS,
            (false, false) => self.clocks_until_ready.saturating_sub(1),
        };
    }
}

fn merge_bytes(old: u128, new: u128, load: u16) -> u128 {
    let mask: u128 =
        (0..16).filter(|byte| load >> byte & 1 == 1).map(|byte| 0xff << (8 * byte)).sum();
    old & !mask | new & mask
}
