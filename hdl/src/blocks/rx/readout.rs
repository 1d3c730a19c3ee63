//! From the correlators' sums to taps.

use super::estimate::{CORRELATORS, PASSES, per_pulse_count};
use super::widths::*;
use crate::parts::{Delay, Rom};
use crate::prelude::*;

/// Each correlator is this many lags and clocks behind the last.
const STAGGER: i64 = PASSES as i64;
const RUN_TAPS: i64 = BEAT_SAMPLES as i64;
/// In place of a correlator's number: none.
const NONE: i64 = CORRELATORS as i64;
/// Dividing by the pulses is multiplying by a number with this many bits of fraction.
const SCALE_BITS: u32 = 22;
const PRODUCT_FRACTION_BITS: u32 = SCALE_BITS - DROPPED_BITS - ESTIMATE_FRACTION_BITS;
/// From the head of the queue to its tap.
const SCALING_CLOCKS: u32 = 2;

/// Copies each correlator's sums as it finishes, and shifts them out one a clock, scaled to the size
/// of one pulse.
#[derive(Block, Default)]
pub struct Readout {
    /// Drops what is left of a pass.
    pub restart: Flag<In>,
    /// The first correlator's sums are whole on the next clock.
    pub ending: Flag<In>,
    /// Its lag.
    pub lag: Num<In>,
    pub sums: Bus<In>,
    /// Addresses the table of scales.
    pub pulse_count: Num<In>,
    pub valid: Flag<Out>,
    pub index: Num<Out>,
    pub tap: Bus<OutReg>,

    /// The correlator that is copied on this clock, and the one whose turn is next.
    source: Num<Reg>,
    turn: Num<Reg>,
    copied_lag: Num<Reg>,
    queue: Bus<Reg>,
    /// Clocks since the copy. The first 8 each have a tap at the head of the queue.
    age: Num<Reg>,
    scale: Num<Reg>,
    products: Bus<Reg>,
    scales: Rom,
    valid_delay: Delay<bool>,
    index_delay: Delay<i64>,
}

impl Readout {
    /// From `ending` to the last tap of its pass.
    pub const PASS_CLOCKS: u32 = 1 + (CORRELATORS - 1) * PASSES + BEAT_SAMPLES + SCALING_CLOCKS;

    pub fn new() -> Self {
        let title = Title::new("scales").purpose("One over the pulses in the fold, rounded.");
        let scales = per_pulse_count(title, |pulses| ((1 << SCALE_BITS) + pulses / 2) / pulses);
        let scale_bits = scales.data.bits() as u32;
        let correlator = unsigned(bits_for(CORRELATORS.into())).initially(NONE);
        Self {
            lag: unsigned(bits_for(PASSES.into())),
            sums: signed(CORRELATION_BITS).bus(CORRELATORS * BEAT_PARTS),
            pulse_count: scales.address.like(),
            index: unsigned(TAP_INDEX_BITS),
            tap: signed(ESTIMATE_BITS).bus(PARTS),
            source: correlator.clone(),
            turn: correlator,
            copied_lag: unsigned(TAP_INDEX_BITS - PHASE_BITS),
            queue: signed(CORRELATION_BITS).bus(BEAT_PARTS),
            age: unsigned(bits_for(PASSES.into())).initially(STAGGER - 1),
            scale: unsigned(scale_bits),
            products: signed(CORRELATION_BITS + scale_bits).bus(PARTS),
            scales,
            valid_delay: Delay::new(flag(), SCALING_CLOCKS),
            index_delay: Delay::new(unsigned(TAP_INDEX_BITS), SCALING_CLOCKS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Readout {
    fn update(&mut self) {
        if self.source.val() != NONE {
            self.turn.next = wrap(self.source.val() + 1);
            self.age.next = 0;
            self.copied_lag.next = wrap(self.copied_lag.val() + STAGGER);
            if self.source.val() == 0 {
                self.copied_lag.next = self.lag.val();
            }
        } else if self.age.val() != STAGGER - 1 {
            self.age.next = wrap(self.age.val() + 1);
        }
        self.source.next = NONE;
        if self.restart.val() {
            self.turn.next = NONE;
        } else if self.ending.val() {
            self.source.next = 0;
        } else if self.age.val() == STAGGER - 2 {
            self.source.next = self.turn.val();
        }

        for i in 0..(self.queue.len() - 2) {
            self.queue[i].next = self.queue[i + 2].val();
        }
        for k in 0..(self.sums.len() / self.queue.len()) {
            if self.source.val().index() == k {
                join!(share(self, k) => self: queue = sums);
            }
        }

        join!(self => self.scales: address = pulse_count);
        join!(self.scales => self: scale = data);
        for part in 0..2 {
            self.products[part].next = self.queue[part].val() * self.scale.val();
            self.tap[part].next = wrap(self.products[part].val() >> PRODUCT_FRACTION_BITS);
        }
        self.valid_delay.now.next = self.age.val() < RUN_TAPS;
        self.index_delay.now.next =
            (self.copied_lag.val() << PHASE_BITS) | (self.age.val() & (RUN_TAPS - 1));
        join!(self.valid_delay => self: valid = late);
        join!(self.index_delay => self: index = late);
    }
}
