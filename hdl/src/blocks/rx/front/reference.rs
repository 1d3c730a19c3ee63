//! The mean of SYNC's symbols at the rake's taps, and each new symbol against it.
//!
//! The sum of y conj(h) gathers the pulse's whole energy, wherever in the 8 taps it lies.

use super::BEAT_PARTS;
use super::rake::RAKE_BITS;
use crate::parts::{DotProduct, Ram};
use crate::prelude::*;

pub const STEP_BITS: u32 = 7;
pub const GEAR_BITS: u32 = 3;
/// Signed: one pass's sum, and 6 of them.
pub const PASS_BITS: u32 = 26;
pub const TURN_SUM_BITS: u32 = PASS_BITS + 3;
const FINE_BITS: u32 = 3;
const PRODUCT_SHIFT: u32 = 6;

/// The step at which each pass's sum is complete. Its output shows it from the next.
const ALONG_STEP: i64 = 13;
pub const POWER_STEP: i64 = ALONG_STEP + 8;
pub const ACROSS_STEP: i64 = POWER_STEP + 8;
const ENERGY_STEP: i64 = ACROSS_STEP + 8;
/// The first tap's product reaches the sum this far into a pass.
const FIRST_PRODUCT: i64 = 2 + DotProduct::LATENCY_CLOCKS as i64;
/// The sixth pass updates the mean, which is written 4 clocks after it is read.
const LEARN_STEP: i64 = 43;

/// Makes passes over the 8 taps, one tap a step, with y the symbol and h the mean.
#[derive(Block, Default)]
pub struct Reference {
    pub taps: Bus<In>,
    /// Clocks since the taps changed.
    pub step: Num<In>,
    /// along and across add to their last values.
    pub summing: Flag<In>,
    /// The mean moves 2^-gear of the way to this symbol.
    pub learn: Flag<In>,
    pub gear: Num<In>,
    /// The real and the imaginary part of the sum of y conj(h).
    pub along: Num<OutReg>,
    pub across: Num<OutReg>,
    /// The sum of |h|^2.
    pub power: Num<OutReg>,
    /// That is no more than a quarter of the sum of |y|^2, as in noise.
    pub incoherent: Flag<OutReg>,

    tap_index: Num<Wire>,
    reals: Bus<Wire>,
    imaginaries: Bus<Wire>,
    pass: Num<Reg>,
    y: Bus<Reg>,
    /// With 3 bits of fraction.
    mean: Bus<Reg>,
    h: Bus<Wire>,
    a: Bus<Reg>,
    b: Bus<Reg>,
    sum: Num<Reg>,
    first: Flag<Reg>,
    /// The sum is that of along, power, across, or the energy.
    complete: Bus<Reg, bool>,
    errors: Bus<Reg>,
    moves: Bus<Reg>,
    late_mean: Bus<Reg>,
    later_mean: Bus<Reg>,
    new_mean: Bus<Reg>,
    writing: Flag<Reg>,
    product: DotProduct,
    means: Vec<Ram>,
}

impl Reference {
    pub fn new() -> Self {
        let mean_bits = RAKE_BITS + FINE_BITS;
        Self {
            taps: signed(RAKE_BITS).bus(BEAT_PARTS),
            step: unsigned(STEP_BITS),
            gear: unsigned(GEAR_BITS),
            along: signed(TURN_SUM_BITS),
            across: signed(TURN_SUM_BITS),
            power: unsigned(PASS_BITS - 1),
            tap_index: unsigned(PHASE_BITS),
            reals: signed(RAKE_BITS).bus(BEAT_SAMPLES),
            imaginaries: signed(RAKE_BITS).bus(BEAT_SAMPLES),
            pass: unsigned(2),
            y: signed(RAKE_BITS).bus(PARTS),
            mean: signed(mean_bits).kept().bus(PARTS),
            h: signed(RAKE_BITS).bus(PARTS),
            a: signed(RAKE_BITS).bus(PARTS),
            b: signed(RAKE_BITS).bus(PARTS),
            sum: signed(PASS_BITS),
            complete: flag().bus(4),
            errors: signed(mean_bits + 1).bus(PARTS),
            moves: signed(mean_bits + 1).bus(PARTS),
            late_mean: signed(mean_bits).bus(PARTS),
            later_mean: signed(mean_bits).bus(PARTS),
            new_mean: unsigned(mean_bits).bus(PARTS),
            product: DotProduct::new(RAKE_BITS, RAKE_BITS).with_no_addend(),
            means: (0..PARTS).map(|_| Ram::new(PHASE_BITS, mean_bits)).collect(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Reference {
    fn update(&mut self) {
        for tap in 0..8 {
            self.reals[tap].next = self.taps[2 * tap].val();
            self.imaginaries[tap].next = self.taps[2 * tap + 1].val();
        }
        self.tap_index.next = wrap(self.step.val());
        self.pass.next = wrap(self.step.val() >> PHASE_BITS);
        self.y[0].next = self.reals[self.tap_index.val().index()].val();
        self.y[1].next = self.imaginaries[self.tap_index.val().index()].val();

        join!(self => self: a = y, b = h);
        if self.pass.val() == 1 {
            join!(self => self: a = h);
        } else if self.pass.val() == 2 {
            self.a[0].next = self.y[1].val();
            self.a[1].next = wrap(-self.y[0].val());
        } else if self.pass.val() == 3 {
            join!(self => self: b = y);
        }
        join!(self => self.product: a, b);
        self.product.addend.next = 0;
        self.first.next = self.tap_index.val() == FIRST_PRODUCT - 1;
        self.sum.next = wrap(
            (self.product.sum.val() >> PRODUCT_SHIFT)
                + (self.sum.val() & -unsigned_cast(!self.first.val())),
        );

        self.complete[0].next = self.step.val() == ALONG_STEP - 1;
        self.complete[1].next = self.step.val() == POWER_STEP - 1;
        self.complete[2].next = self.step.val() == ACROSS_STEP - 1;
        self.complete[3].next = self.step.val() == ENERGY_STEP - 1;
        if self.complete[0].val() {
            self.along.next = wrap(self.along.val() + self.sum.val());
        }
        if self.complete[1].val() {
            self.power.next = wrap(self.sum.val());
        }
        if self.complete[2].val() {
            self.across.next = wrap(self.across.val() + self.sum.val());
        }
        if self.complete[3].val() {
            self.incoherent.next = self.power.val() <= self.sum.val() >> 2;
        }
        if self.step.val() == 0 && !self.summing.val() {
            self.along.next = 0;
            self.across.next = 0;
        }

        join!(self => self: late_mean = mean, later_mean = late_mean);
        self.writing.next =
            self.learn.val() && self.step.val() >= LEARN_STEP && self.step.val() < LEARN_STEP + 8;
        for part in 0..2 {
            join!(self => self.means[part]: read_address = tap_index, write = writing);
            self.mean[part].next = wrap(self.means[part].read_data.val());
            self.h[part].next = self.mean[part].val() >> FINE_BITS;
            self.errors[part].next = (self.y[part].val() << FINE_BITS) - self.mean[part].val();
            self.moves[part].next = self.errors[part].val() >> self.gear.val();
            self.new_mean[part].next = wrap(self.later_mean[part].val() + self.moves[part].val());
            self.means[part].write_address.next = self.tap_index.val() ^ 4;
            self.means[part].write_data.next = self.new_mean[part].val();
        }
    }
}
