//! The carrier's phasor.

use std::f64::consts::TAU;

use super::{GAIN_STEP_BITS, OFFSET_BITS};
use crate::parts::Rom;
use crate::prelude::*;

/// A turn.
pub const TURN_BITS: u32 = 24;
/// The loop's frequency has 4 bits more than the one that is applied.
pub const FINE_FREQUENCY_BITS: u32 = OFFSET_BITS + FINE_BITS;
const FINE_BITS: u32 = 4;
/// Signed. At the most gain the phasor is nearly 2^16 long.
pub const PHASOR_BITS: u32 = 17;
const TABLE_ADDRESS_BITS: u32 = 8;
const TABLE_BITS: u32 = 10;

/// A phase that follows the sender's carrier, as a phasor whose length is the gain.
#[derive(Block, Default)]
pub struct Oscillator {
    /// Otherwise the frequency and the phase go back to 0.
    pub locked: Flag<In>,
    /// Added on every clock, in 2^-24 turns.
    pub phase_nudge: Num<In>,
    /// Added on every clock, in 2^-28 turns a clock.
    pub frequency_nudge: Num<In>,
    pub gain_step: Num<In>,
    /// In 2^-24 turns a clock.
    pub frequency: Num<Out>,
    /// The cosine, the sine, and the sine's negative.
    pub phasor: Bus<OutReg>,
    fine_frequency: Num<Reg>,
    advance: Num<Reg>,
    phase: Num<Reg>,
    unit: Bus<Reg>,
    scaled: Bus<Reg>,
    tables: Vec<Rom>,
}

impl Oscillator {
    pub fn new() -> Self {
        let table = |name, wave: fn(f64) -> f64| {
            let title = Title::new(name).purpose("One turn, 511 high, in two's complement.");
            Rom::new(title.keep_hierarchy(), TABLE_ADDRESS_BITS, |step| {
                (511.0 * wave(TAU * step as f64 / 256.0)).round() as i64 & ((1 << TABLE_BITS) - 1)
            })
        };
        Self {
            phase_nudge: signed(TURN_BITS),
            frequency_nudge: signed(FINE_FREQUENCY_BITS),
            gain_step: unsigned(GAIN_STEP_BITS),
            frequency: signed(OFFSET_BITS),
            phasor: signed(PHASOR_BITS).kept().bus(3),
            fine_frequency: signed(FINE_FREQUENCY_BITS).kept(),
            advance: unsigned(TURN_BITS),
            phase: unsigned(TURN_BITS),
            unit: signed(TABLE_BITS).bus(PARTS),
            scaled: signed(PHASOR_BITS).bus(PARTS),
            tables: vec![table("cosine", f64::cos), table("sine", f64::sin)],
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Oscillator {
    fn update(&mut self) {
        self.frequency.next = self.fine_frequency.val() >> FINE_BITS;
        self.fine_frequency.next = wrap(self.fine_frequency.val() + self.frequency_nudge.val());
        self.advance.next = wrap(self.frequency.val() + self.phase_nudge.val());
        self.phase.next = wrap(self.phase.val() + self.advance.val());
        if !self.locked.val() {
            self.fine_frequency.next = 0;
            self.phase.next = 0;
        }
        for part in 0..2 {
            self.tables[part].address.next = self.phase.val() >> (TURN_BITS - TABLE_ADDRESS_BITS);
            self.unit[part].next = wrap(self.tables[part].data.val());
            self.scaled[part].next =
                (self.unit[part].val() << (PHASOR_BITS - TABLE_BITS)) >> self.gain_step.val();
            self.phasor[part].next = self.scaled[part].val();
        }
        self.phasor[2].next = wrap(-self.scaled[1].val());
    }
}
