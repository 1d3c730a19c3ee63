//! Chooses the digital gain.
//!
//! The gain is a power of two that puts the largest I or Q between 32 and 63. In a stream of 8 bits
//! that leaves at least 3 dB for a louder STS, at any carrier phase. It holds until the packet
//! ends, as the cancel taps need the STS's scale. It costs no multiplier, being the length of the
//! rotator's phasor.
//!
//! There are 7 steps of 6 dB for a converter of 8 bits, and 10 for one of 12 or 16. A converter
//! that clips costs detection and never security, as the bound holds for any samples.

use super::{BEAT_PARTS, GAIN_STEP_BITS};
use crate::prelude::*;

/// The gain puts the largest I or Q under 2^6.
pub const PEAK_BITS: u32 = 6;

/// A peak of this many bits, or fewer, gets the most gain.
pub fn quietest_bits(adc_bits: u32) -> u32 {
    adc_bits.saturating_sub(9).max(2)
}

/// The gain that suits the largest sample in one symbol.
#[derive(Block, Default)]
pub struct Gain {
    pub centred: Bus<In>,
    pub measuring: Flag<In>,
    /// Halvings from the most gain. It holds unless measuring.
    pub halvings: Num<OutReg>,
    /// Each part's size, less the bits that ask for no step. An OR of sizes has the largest's top bit.
    sizes: Bus<Wire>,
    /// Three sizes fill a LUT.
    threes: Bus<Reg>,
    whole: Num<Reg>,
    seen: Num<Reg>,
    quietest_bits: Num<Const>,
    steps: Vec<Num<Const>>,
}

impl Gain {
    pub fn new(adc_bits: u32) -> Self {
        let bits = adc_bits - quietest_bits(adc_bits);
        Self {
            centred: signed(adc_bits + 1).bus(BEAT_PARTS),
            halvings: unsigned(GAIN_STEP_BITS),
            sizes: unsigned(bits).bus(BEAT_PARTS),
            threes: unsigned(bits).bus(BEAT_PARTS.div_ceil(3)),
            whole: unsigned(bits),
            seen: unsigned(bits),
            quietest_bits: constant(quietest_bits(adc_bits)),
            steps: (1..bits + 1).map(constant).collect(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Gain {
    fn update(&mut self) {
        for i in 0..16 {
            self.sizes[i].next = wrap(self.centred[i].val() >> self.quietest_bits.val());
            if self.centred[i].val() < 0 {
                self.sizes[i].next = wrap(!self.centred[i].val() >> self.quietest_bits.val());
            }
        }
        for i in 0..5 {
            self.threes[i].next =
                self.sizes[3 * i].val() | self.sizes[3 * i + 1].val() | self.sizes[3 * i + 2].val();
        }
        self.threes[5].next = self.sizes[15].val();
        self.whole.next = self.threes[0].val()
            | self.threes[1].val()
            | self.threes[2].val()
            | self.threes[3].val()
            | self.threes[4].val()
            | self.threes[5].val();
        self.seen.next = 0;
        if self.measuring.val() {
            self.seen.next = self.seen.val() | self.whole.val();
            self.halvings.next = 0;
            for bit in 0..self.steps.len() {
                if self.seen.val().get_bit(bit) {
                    self.halvings.next = self.steps[bit].val();
                }
            }
        }
    }
}
