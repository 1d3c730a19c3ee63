//! Which values of V a packet is checked against.

use std::collections::VecDeque;

use super::{Config, Packet, Refusal};
use crate::sts;

/// The most packets that declared gaps are taken to have hidden.
const MAX_HIDDEN: u32 = 64;

/// It never moves back, and never offers a value that has validated a packet.
pub(super) struct Counter {
    next: u128,
    /// The last `look_back` values that no packet validated, latest first.
    missed: VecDeque<u128>,
    /// How many packets gaps may have hidden since the last that matched.
    hidden: u32,
}

impl Counter {
    pub fn new(v: u128) -> Self {
        Self { next: v, missed: VecDeque::new(), hidden: 0 }
    }

    pub fn next(&self) -> u128 {
        self.next
    }

    /// Allows for `packets` more that were sent but not recorded.
    pub fn hide(&mut self, packets: u64) {
        self.hidden = packets.saturating_add(self.hidden.into()).min(MAX_HIDDEN.into()) as u32;
    }

    pub fn forget_hidden(&mut self) {
        self.hidden = 0;
    }

    /// The values to try, the expected one first.
    pub fn tries(&self, config: &Config) -> Vec<u128> {
        let mut offsets = config.counter_offsets();
        offsets.extend((config.resync + 1..=self.hidden).map(|n| n * config.layout.blocks()));
        offsets.sort_unstable();
        offsets.dedup();
        let ahead = offsets.into_iter().map(|offset| sts::advance(self.next, offset));
        ahead.chain(self.missed.iter().copied()).collect()
    }

    /// Moves on for `packet`, and records in it which value it had.
    pub fn settle(&mut self, packet: &mut Packet, config: &Config) {
        let blocks = config.layout.blocks();
        if !matches!(packet.outcome, Ok(_) | Err(Refusal::Headroom)) {
            packet.v = self.next;
            self.missed.push_front(self.next);
        } else if let Some(index) = self.missed.iter().position(|&v| v == packet.v) {
            // The sender has not reached the expected value, so that stays.
            self.missed.remove(index);
            packet.looked_back = true;
            return;
        } else {
            packet.skipped_blocks = (packet.v as u32).wrapping_sub(self.next as u32);
            for skipped in 0..packet.skipped_blocks / blocks {
                self.missed.push_front(sts::advance(self.next, skipped * blocks));
            }
            self.hidden = 0;
        }
        self.missed.truncate(config.look_back as usize);
        self.next = sts::advance(packet.v, blocks);
    }
}
