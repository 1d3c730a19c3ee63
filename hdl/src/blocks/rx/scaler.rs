//! From the estimate's taps to the core's words.
//!
//! The shift makes x up to 2^(k - 1) Re(y conj(h)) over the larger of the tap's power and the
//! interference. k is `clamp_bits` + 1, or without the energy rule 4 more, so that nearly every
//! pulse is clamped. A louder path in an earlier lane halves the gain up to twice, since it may be
//! forged and cannot be cancelled.

use super::level::OCTAVE_BITS;
use super::widths::*;
use crate::prelude::*;

/// A tap's bits below the core's full scale.
const FULL_SCALE_BITS: u32 = STREAM_BITS + ESTIMATE_FRACTION_BITS;
const MOST_SHIFT: i64 = (1 << SHIFT_BITS) - 1;

/// Gives each tap as a weight and as a cancel tap, and a lane's shift. The weight is brought up to its
/// full width, and the shift takes that out again. The latency is from a tap; the shift takes 4.
#[derive(Block, Default)]
#[block(latency = 2)]
pub struct Scaler {
    /// The level at the lane's own tap.
    pub tap_level: Num<In>,
    pub interference_level: Num<In>,
    /// The highest peak of the lanes before, in octaves. If it is forged, it would fill the clamp.
    pub loudest: Num<In>,
    pub tap: Bus<In>,
    /// The tap lies past the estimate's end, and cancels nothing.
    pub beyond: Flag<In>,
    pub weight: Bus<OutReg>,
    pub cancel: Bus<OutReg>,
    pub shift: Num<OutReg>,

    /// The tap's size is under twice 2 to this power.
    exponent: Num<Wire>,
    coarse: Bus<Reg>,
    rounded: Bus<Reg>,
    fitted: Bus<Wire>,
    /// The larger of the two levels, in octaves.
    divisor: Num<Reg>,
    /// Halvings of the gain for that peak.
    backoff: Num<Reg>,
    bias: Num<Reg>,
    own_shift: Num<Reg>,
    free_shift: Num<Reg>,
    weight_bits: Num<Const>,
    cancel_bits: Num<Const>,
    most_cancel: Num<Const>,
    shift_bias: Num<Const>,
}

impl Scaler {
    pub fn new(core: &CoreParams) -> Self {
        let (weight_bits, cancel_bits) = (core.weight_bits, core.cancel_bits());
        // x is up to 2^(k - 1) Re(y conj(h)) over the larger of |h|^2 and the interference. Without
        // the energy rule, a lane does best by clamping nearly everything.
        let k = core.clamp_bits + if core.energy_rule { 1 } else { 5 };
        Self {
            tap_level: unsigned(LEVEL_BITS),
            interference_level: unsigned(NOISE_LEVEL_BITS),
            tap: signed(ESTIMATE_BITS).bus(PARTS),
            weight: signed(weight_bits).bus(PARTS),
            cancel: signed(cancel_bits).bus(PARTS),
            shift: unsigned(SHIFT_BITS),
            exponent: unsigned(LEVEL_BITS - OCTAVE_BITS - 1),
            coarse: signed(weight_bits + 3).bus(PARTS),
            rounded: signed(cancel_bits + 2).bus(PARTS),
            fitted: signed(cancel_bits).bus(PARTS),
            divisor: unsigned(NOISE_LEVEL_BITS - OCTAVE_BITS),
            loudest: unsigned(LEVEL_BITS - OCTAVE_BITS),
            backoff: unsigned(2),
            bias: signed(7),
            own_shift: signed(8),
            free_shift: signed(9),
            weight_bits: constant(weight_bits),
            cancel_bits: constant(cancel_bits),
            most_cancel: constant(*core.cancel_range().end()),
            shift_bias: constant(
                i64::from(weight_bits + cancel_bits) - i64::from(k + FULL_SCALE_BITS),
            ),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Scaler {
    fn update(&mut self) {
        self.exponent.next = self.tap_level.val() >> (OCTAVE_BITS + 1);
        for part in 0..2 {
            self.coarse[part].next = wrap(
                (self.tap[part].val() << (self.weight_bits.val() - 2))
                    >> (self.exponent.val() & 12),
            );
            self.weight[part].next = wrap(self.coarse[part].val() >> (self.exponent.val() & 3));

            self.rounded[part].next = wrap(
                (((self.tap[part].val() << self.cancel_bits.val()) >> (FULL_SCALE_BITS - 1)) + 1)
                    >> 1,
            );
            if self.beyond.val() {
                self.rounded[part].next = 0;
            }
            self.fitted[part].next = wrap(self.rounded[part].val());
            if self.fitted[part].val() == self.rounded[part].val() {
                self.cancel[part].next = self.fitted[part].val();
            } else if self.rounded[part].val() < 0 {
                self.cancel[part].next = !self.most_cancel.val();
            } else {
                self.cancel[part].next = self.most_cancel.val();
            }
        }

        self.divisor.next = self.interference_level.val() >> OCTAVE_BITS;
        if self.tap_level.val() >> OCTAVE_BITS > self.interference_level.val() >> OCTAVE_BITS {
            self.divisor.next = self.tap_level.val() >> OCTAVE_BITS;
        }
        self.bias.next = self.shift_bias.val() - self.exponent.val();
        self.own_shift.next = self.bias.val() + self.divisor.val();
        self.backoff.next = unsigned_cast(self.loudest.val() > self.divisor.val());
        if self.loudest.val() > self.divisor.val() + 1 {
            self.backoff.next = 2;
        }
        self.free_shift.next = self.own_shift.val() + self.backoff.val();
        if self.free_shift.val() < 0 {
            self.shift.next = 0;
        } else if self.free_shift.val() >> SHIFT_BITS != 0 {
            self.shift.next = MOST_SHIFT;
        } else {
            self.shift.next = wrap(self.free_shift.val());
        }
    }
}
