//! The estimate's peak and its noise.
//!
//! The noise in a sample is that in a tap times the pulses in the fold, and the SNR is measured
//! against it. The interference is the larger of that noise and what cancelling leaves of the peak.
//! An estimate with no clear peak gives no result and does not move V, which is how another code's
//! SYNC ends.

use super::estimate::{CORRELATORS, per_pulse_count};
use super::level::{Level, OCTAVE, level_of};
use super::power::Power;
use super::widths::*;
use crate::parts::{Delay, Rom};
use crate::prelude::*;

/// A block has 2 to this power taps.
const BLOCK_BITS: u32 = 5;
const LAST_OF_RUN: i64 = BEAT_SAMPLES as i64 - 1;
const LAST_OF_BLOCK: i64 = (1 << BLOCK_BITS) - 1;
const LAST_TAP: i64 = ESTIMATE_TAPS as i64 - 1;
const HIGHEST_LEVEL: i64 = (1 << LEVEL_BITS) - 1;
/// The quietest of 9 blocks is this far under their mean.
const NOISE_BIAS: i64 = OCTAVE / 2;
/// A packet has a tap this far over the noise. Another code's SYNC has none.
const PACKET_MARGIN: i64 = 9 * OCTAVE / 2;
/// What is left of the strongest path after cancelling is this far under it.
const CANCELLED_DEPTH: i64 = 7 * OCTAVE;

/// Measures the taps as the estimate gives them: the strongest, and the mean of the quietest block of
/// 32. Between estimates it gives the picker the level of each point. The latency is from the last
/// tap to done.
#[derive(Block, Default)]
#[block(latency = Survey::LEVEL_CLOCKS + 6)]
pub struct Survey {
    pub valid: Flag<In>,
    pub index: Num<In>,
    pub tap: Bus<In>,
    pub pulse_count: Num<In>,
    /// The outputs hold from this pulse until the next estimate's first tap.
    pub done: Flag<Out>,
    pub peak_level: Num<OutReg>,
    /// The noise in one tap, and in one sample.
    pub tap_noise_level: Num<OutReg>,
    pub noise_level: Num<OutReg>,
    /// What a lane must expect in each sample: the noise, or what cancelling leaves of the peak.
    pub interference_level: Num<OutReg>,
    /// There is a path at all.
    pub is_packet: Flag<OutReg>,
    /// Measured unless valid.
    pub point: Bus<In>,
    /// Its level, 10 clocks later.
    pub point_level: Num<Out>,

    squared: Bus<Reg>,
    /// A run's powers, and then its block's so far.
    sum: Num<Reg>,
    term: Num<Wire>,
    /// One and two clocks after a run's last power.
    run_ended: Vec<Flag<Reg>>,
    /// Each correlator's block so far. They take turns, with the latest first.
    block_powers: Vec<Num<Reg>>,
    /// A block's mean is measured in the pause after its last run.
    block_ended: Vec<Flag<Reg>>,
    measured: Num<Reg>,
    quietest: Num<Reg>,
    averaged: Num<Reg>,
    least_peak: Num<Reg>,
    residue: Num<Reg>,
    squares: Power,
    meter: Level,
    averagings: Rom,
    /// To meet the power, and then the level.
    powered: Delay<bool>,
    powered_index: Delay<i64>,
    is_tap: Delay<bool>,
    is_block: Delay<bool>,
    finish: Delay<bool>,
}

impl Survey {
    /// From a tap or a point to its power, and to its level.
    const POWER_CLOCKS: u32 = 1 + Power::LATENCY_CLOCKS;
    pub const LEVEL_CLOCKS: u32 = Self::POWER_CLOCKS + 1 + Level::LATENCY_CLOCKS;

    pub fn new() -> Self {
        let title =
            Title::new("averagings").purpose("128 log2 of the pulses in the fold, rounded.");
        let averagings = per_pulse_count(title, |pulses| level_of(pulses as f64));
        let to_level = || Delay::new(flag(), 1 + Level::LATENCY_CLOCKS);
        Self {
            index: unsigned(TAP_INDEX_BITS),
            tap: signed(ESTIMATE_BITS).bus(PARTS),
            pulse_count: averagings.address.like(),
            peak_level: unsigned(LEVEL_BITS),
            tap_noise_level: unsigned(LEVEL_BITS),
            noise_level: unsigned(NOISE_LEVEL_BITS),
            interference_level: unsigned(NOISE_LEVEL_BITS),
            point: signed(ESTIMATE_BITS).bus(PARTS),
            point_level: unsigned(LEVEL_BITS),
            squared: signed(ESTIMATE_BITS).bus(PARTS),
            sum: unsigned(POWER_BITS + BLOCK_BITS),
            term: unsigned(POWER_BITS + BLOCK_BITS),
            run_ended: flag().times(2),
            block_powers: unsigned(POWER_BITS + BLOCK_BITS).kept().times(CORRELATORS),
            block_ended: flag().times(2),
            measured: unsigned(POWER_BITS),
            quietest: unsigned(LEVEL_BITS),
            averaged: averagings.data.like(),
            least_peak: unsigned(LEVEL_BITS + 1),
            residue: signed(LEVEL_BITS + 1),
            squares: Power::new(),
            meter: Level::new(),
            averagings,
            powered: Delay::new(flag(), Self::POWER_CLOCKS).in_flip_flops(),
            powered_index: Delay::new(unsigned(TAP_INDEX_BITS), Self::POWER_CLOCKS).in_flip_flops(),
            is_tap: to_level().in_flip_flops(),
            is_block: to_level().in_flip_flops(),
            finish: Delay::new(flag(), Self::LATENCY_CLOCKS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Survey {
    fn update(&mut self) {
        join!(self => self: squared = point);
        if self.valid.val() {
            join!(self => self: squared = tap);
        }
        join!(self => self.squares: tap = squared);
        join!(self => self.powered: now = valid);
        join!(self => self.powered_index: now = index);
        self.term.next = self.squares.power.val();
        if self.run_ended[0].val() {
            self.term.next = self.block_powers[2].val();
        }
        /// As a subtraction, the choice above shares each bit's LUT with the adder.
        self.sum.next = wrap(((self.sum.val() << 1) - !(self.term.val() << 1)) >> 1);
        if !self.powered.late.val() && !self.run_ended[0].val() {
            self.sum.next = 0;
        }
        self.run_ended[0].next =
            self.powered.late.val() && self.powered_index.late.val() & LAST_OF_RUN == LAST_OF_RUN;
        self.run_ended[1].next = self.run_ended[0].val();
        if self.run_ended[1].val() {
            self.block_powers[0].next = self.sum.val();
            for age in 1..self.block_powers.len() {
                self.block_powers[age].next = self.block_powers[age - 1].val();
            }
        }
        if self.powered.late.val() && self.powered_index.late.val() & LAST_OF_BLOCK == 0 {
            self.block_powers[2].next = 0;
        }
        self.block_ended[0].next = self.powered.late.val()
            && self.powered_index.late.val() & LAST_OF_BLOCK == LAST_OF_BLOCK;
        self.block_ended[1].next = self.block_ended[0].val();

        self.measured.next = self.squares.power.val();
        if self.block_ended[1].val() {
            self.measured.next = self.sum.val() >> BLOCK_BITS;
        }
        join!(self => self.meter: power = measured);
        join!(self.meter => self: point_level = level);
        join!(self.powered => self.is_tap: now = late);
        self.is_block.now.next = self.block_ended[1].val();
        if self.powered.late.val() && self.powered_index.late.val() == 0 {
            self.peak_level.next = 0;
            self.quietest.next = HIGHEST_LEVEL;
        } else {
            if self.is_tap.late.val() && self.meter.level.val() > self.peak_level.val() {
                self.peak_level.next = self.meter.level.val();
            }
            if self.is_block.late.val() && self.meter.level.val() < self.quietest.val() {
                self.quietest.next = self.meter.level.val();
            }
        }

        join!(self => self.averagings: address = pulse_count);
        join!(self.averagings => self: averaged = data);
        self.tap_noise_level.next = wrap(self.quietest.val() + NOISE_BIAS);
        self.noise_level.next = self.tap_noise_level.val() + self.averaged.val();
        self.least_peak.next = self.tap_noise_level.val() + PACKET_MARGIN;
        self.is_packet.next = self.peak_level.val() >= self.least_peak.val();
        self.residue.next = self.peak_level.val() - CANCELLED_DEPTH;
        self.interference_level.next = self.noise_level.val();
        if self.residue.val() > self.noise_level.val() {
            self.interference_level.next = wrap(self.residue.val());
        }
        self.finish.now.next = self.valid.val() && self.index.val() == LAST_TAP;
        join!(self.finish => self: done = late);
    }
}
