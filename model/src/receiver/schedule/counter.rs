//! A count that runs on from packet to packet: V itself, or a place in a list.

use std::collections::VecDeque;

use crate::receiver::Config;
use crate::sts;

/// The most packets that declared gaps are taken to have hidden.
const MAX_HIDDEN: u32 = 64;
/// Only the low 32 bits of V count.
const TURN: u64 = 1 << 32;

/// It never moves back, and never offers a value that has matched a packet.
pub(super) struct Counter {
    next: u128,
    /// What one packet adds.
    stride: u32,
    /// The last `look_back` values that no packet matched, latest first.
    missed: VecDeque<u128>,
    /// How far it has moved in all, and how far it had at the end of the latest match.
    moved: u64,
    matched: u64,
    /// How many packets gaps may have hidden since the last that matched.
    hidden: u32,
}

/// How far ahead of the count each try starts, nearest first.
pub(super) fn offsets(config: &Config, hidden: u32, stride: u32) -> Vec<u32> {
    let packets = (1..=config.packets_ahead().max(hidden)).map(|packets| packets * stride);
    let mut offsets: Vec<_> = (0..=config.resync).chain(packets).collect();
    offsets.sort_unstable();
    offsets.dedup();
    offsets
}

impl Counter {
    pub fn new(first: u128, stride: u32) -> Self {
        Self { next: first, stride, missed: VecDeque::new(), moved: 0, matched: 0, hidden: 0 }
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

    /// The values to try, the expected one first. Each comes with whether its STS can be fresh: the
    /// sender has not been heard past it, and the count has not come round again.
    pub fn tries(&self, config: &Config) -> Vec<(u128, bool)> {
        let is_fresh = |start: u64| start >= self.matched && start + u64::from(self.stride) <= TURN;
        let ahead = offsets(config, self.hidden, self.stride).into_iter().map(|offset| {
            (sts::advance(self.next, offset), is_fresh(self.moved + u64::from(offset)))
        });
        ahead.chain(self.missed.iter().map(|&value| (value, is_fresh(self.place(value))))).collect()
    }

    /// How far it had moved when it expected `missed`.
    fn place(&self, missed: u128) -> u64 {
        self.moved.saturating_sub((self.next as u32).wrapping_sub(missed as u32).into())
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
            self.matched = self.matched.max(self.place(value) + u64::from(self.stride));
            return None;
        }
        let skipped = (value as u32).wrapping_sub(self.next as u32);
        for packet in 0..skipped / self.stride {
            self.missed.push_front(sts::advance(self.next, packet * self.stride));
        }
        self.hidden = 0;
        self.moved += u64::from(skipped);
        self.move_past(value, config);
        self.matched = self.moved;
        Some(skipped)
    }

    fn move_past(&mut self, value: u128, config: &Config) {
        self.missed.truncate(config.look_back as usize);
        self.moved += u64::from(self.stride);
        self.next = sts::advance(value, self.stride);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::phy::{Code, Preamble, Sfd};

    #[test]
    fn nothing_is_fresh_once_the_count_has_come_round() {
        let preamble = Preamble::new(Code::new(25).unwrap(), 64, Sfd::standard(2).unwrap());
        let config = Config::new(preamble.unwrap(), 8e9, sts::Key::new(1), 0xffff_fff0);
        let mut counter = Counter::new(config.v, 1 << 30);
        let tried = [(); 6].map(|()| {
            let expected = counter.tries(&config)[0];
            counter.miss(&config);
            expected
        });
        assert_eq!(tried.map(|it| it.1), [true, true, true, true, false, false]);
        assert_eq!(tried[4].0, tried[0].0);
    }
}
