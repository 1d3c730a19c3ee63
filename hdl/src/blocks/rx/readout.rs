//! From the correlators' sums to taps.

use super::estimate::{CORRELATORS, PASSES, per_pulse_count};
use super::widths::*;
use crate::parts::{Delay, Rom};
use crate::prelude::*;

/// Each correlator is this many lags and clocks behind the last.
const STAGGER: i64 = PASSES as i64;
const RUN_TAPS: i64 = BEAT_SAMPLES as i64;
const SCALE_FRACTION_BITS: u32 = 11;
/// From the choice of a sum to its tap.
const SCALING_CLOCKS: u32 = 3;

/// Copies each correlator's sums as it finishes, and gives them out one a clock, scaled to the size of
/// one pulse.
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

    copying: Flag<Reg>,
    /// The one that is copied next.
    correlator: Num<Reg>,
    copied_lag: Num<Reg>,
    re: Vec<Num<Reg>>,
    im: Vec<Num<Reg>>,
    /// Clocks since the copy. The first 8 each choose a sample.
    age: Num<Reg>,
    sample: Num<Wire>,
    chosen: Bus<Reg>,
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
        let whole = 1 << (SCALE_FRACTION_BITS + DROPPED_BITS + ESTIMATE_FRACTION_BITS);
        let title = Title::new("scales").purpose("One over the pulses in the fold, rounded.");
        let scales = per_pulse_count(title, |pulses| (whole + pulses / 2) / pulses);
        let scale_bits = scales.data.bits() as u32;
        Self {
            lag: unsigned(bits_for(PASSES.into())),
            sums: signed(CORRELATION_BITS).bus(CORRELATORS * BEAT_PARTS),
            pulse_count: scales.address.like(),
            index: unsigned(TAP_INDEX_BITS),
            tap: signed(ESTIMATE_BITS).bus(PARTS),
            correlator: unsigned(CORRELATORS.ilog2()),
            copied_lag: unsigned(TAP_INDEX_BITS - PHASE_BITS),
            re: signed(CORRELATION_BITS).times(BEAT_SAMPLES),
            im: signed(CORRELATION_BITS).times(BEAT_SAMPLES),
            age: unsigned(bits_for(PASSES.into())).initially(STAGGER - 1),
            sample: unsigned(PHASE_BITS),
            chosen: signed(CORRELATION_BITS).bus(PARTS),
            scale: unsigned(scale_bits),
            products: signed(CORRELATION_BITS + scale_bits).bus(PARTS),
            scales,
            valid_delay: Delay::new(flag(), SCALING_CLOCKS),
            index_delay: Delay::new(unsigned(TAP_INDEX_BITS), SCALING_CLOCKS).in_flip_flops(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Readout {
    fn update(&mut self) {
        self.copying.next =
            self.ending.val() || (self.age.val() == STAGGER - 2 && self.correlator.val() != 0);
        if self.copying.val() {
            self.age.next = 0;
            self.correlator.next = wrap(self.correlator.val() + 1);
            self.copied_lag.next = wrap(self.copied_lag.val() + STAGGER);
            if self.correlator.val() == 0 {
                self.copied_lag.next = self.lag.val();
            }
            for i in 0..self.re.len() {
                self.re[i].next = self.sums[2 * i].val();
                self.im[i].next = self.sums[2 * i + 1].val();
                for k in 1..4 {
                    if self.correlator.val().index() == k {
                        self.re[i].next = self.sums[16 * k + 2 * i].val();
                        self.im[i].next = self.sums[16 * k + 2 * i + 1].val();
                    }
                }
            }
        } else if self.age.val() != STAGGER - 1 {
            self.age.next = wrap(self.age.val() + 1);
        }
        if self.restart.val() {
            self.copying.next = false;
            self.correlator.next = 0;
        }

        self.sample.next = wrap(self.age.val());
        self.chosen[0].next = self.re[self.sample.val().index()].val();
        self.chosen[1].next = self.im[self.sample.val().index()].val();
        join!(self => self.scales: address = pulse_count);
        join!(self.scales => self: scale = data);
        for part in 0..2 {
            self.products[part].next = self.chosen[part].val() * self.scale.val();
            self.tap[part].next = wrap(self.products[part].val() >> SCALE_FRACTION_BITS);
        }
        self.valid_delay.now.next = self.age.val() < RUN_TAPS;
        self.index_delay.now.next = (self.copied_lag.val() << PHASE_BITS) | self.sample.val();
        join!(self.valid_delay => self: valid = late);
        join!(self.index_delay => self: index = late);
    }
}
