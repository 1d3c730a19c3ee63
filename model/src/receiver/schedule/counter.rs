//! A count that runs on from packet to packet: V itself, or a place in a list.

use std::collections::VecDeque;

use crate::receiver::Config;
use crate::sts;

/// The most packets that declared gaps are taken to have hidden.
const MAX_HIDDEN: u32 = 64;

/// It never moves back, and never offers a value that has matched a packet.
pub(super) struct Counter {
    next: u128,
    /// What one packet adds.
    stride: u32,
    /// The last `look_back` values that no packet matched, latest first.
    missed: VecDeque<u128>,
    /// How many packets gaps may have hidden since the last that matched.
    hidden: u32,
}

/// How far ahead of the count each try starts, nearest first.
pub(super) fn offsets(resync: u32, hidden: u32, stride: u32) -> Vec<u32> {
    let packets = (1..=resync.max(hidden)).map(|packets| packets * stride);
    let mut offsets: Vec<_> = (0..=resync).chain(packets).collect();
    offsets.sort_unstable();
    offsets.dedup();
    offsets
}

impl Counter {
    pub fn new(first: u128, stride: u32) -> Self {
        Self { next: first, stride, missed: VecDeque::new(), hidden: 0 }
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
        let offsets = offsets(config.resync, self.hidden, self.stride);
        let ahead = offsets.into_iter().map(|offset| sts::advance(self.next, offset));
        ahead.chain(self.missed.iter().copied()).collect()
    }

    /// Moves on for a packet that matched none of the tries.
    pub fn miss(&mut self, config: &Config) {
        self.missed.push_front(self.next);
        self.move_past(self.next, config);
    }

    /// Moves on for a packet that matched `value`, and returns how much that skipped. None if the
    /// count had passed it.
    pub fn follow(&mut self, value: u128, config: &Config) -> Option<u32> {
        if let Some(index) = self.missed.iter().position(|&missed| missed == value) {
            // The sender has not reached the expected value, so that stays.
            self.missed.remove(index);
            return None;
        }
        let skipped = (value as u32).wrapping_sub(self.next as u32);
        for packet in 0..skipped / self.stride {
            self.missed.push_front(sts::advance(self.next, packet * self.stride));
        }
        self.hidden = 0;
        self.move_past(value, config);
        Some(skipped)
    }

    fn move_past(&mut self, value: u128, config: &Config) {
        self.missed.truncate(config.look_back as usize);
        self.next = sts::advance(value, self.stride);
    }
}
