//! Sums x s and x squared over exactly N pulses.
//!
//! The square comes from a table. Both sums are wide enough for the longest packet, 131,072 pulses,
//! at full scale, and a lane takes no more than N pulses, so neither can wrap.

use crate::parts::Rom;
use crate::prelude::*;

/// The metric and the energy of exactly one packet. The latency is from `pulse` to the sums.
#[derive(Block, Default)]
#[block(latency = 2)]
pub struct Accumulator {
    pub clear: Flag<In>,
    pub busy: Flag<In>,
    /// N, over 1,024.
    pub kilopulses: Num<In>,
    pub pulse: Flag<In>,
    /// s is -1.
    pub negative: Flag<In>,
    /// x, from -S to S.
    pub clamped: Num<In>,
    /// N pulses are in. No more are taken, so no sum can wrap.
    pub full: Flag<Out>,
    pub metric: Num<OutReg>,
    pub energy: Num<Out>,
    /// Pulses in the sums.
    pub pulses: Num<OutReg>,

    term_valid: Flag<Reg>,
    adding: Flag<Wire>,
    /// x and s, a clock later.
    term: Num<Reg>,
    term_negative: Flag<Reg>,
    square: Num<Reg>,
    energy_sum: Num<Reg>,
    /// A table costs a few LUTs, where a product would take a DSP slice.
    squares: Vec<Rom>,
}

impl Accumulator {
    pub fn new(core: &CoreParams) -> Self {
        let widths = Widths::of(core);
        let (bits, limit) = (widths.clamped, i64::from(core.clamp_limit()));
        let squares = only_if(core.energy_rule, || {
            let title =
                Title::new("square").purpose("The square of a clamped value.").keep_hierarchy();
            Rom::new(title, bits, |word| word.min((1 << bits) - word).min(limit).pow(2))
        });
        Self {
            kilopulses: unsigned(KILOPULSES_BITS),
            clamped: signed(bits),
            metric: signed(widths.metric),
            energy: unsigned(widths.energy),
            pulses: unsigned(PULSES_BITS),
            term: signed(bits),
            square: unsigned(bits_for(limit.pow(2) as u64)),
            energy_sum: unsigned(widths.energy),
            squares,
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Accumulator {
    fn update(&mut self) {
        self.term_valid.next = self.pulse.val();
        join!(self => self: term = clamped, term_negative = negative);

        self.full.next =
            self.pulses.val() >> (PULSES_BITS - KILOPULSES_BITS) == self.kilopulses.val();
        self.adding.next = self.term_valid.val() && self.busy.val() && !self.full.val();
        /// Each sum is wide enough for the longest packet at full scale.
        if self.clear.val() {
            self.pulses.next = 0;
            self.metric.next = 0;
        } else if self.adding.val() {
            self.pulses.next = wrap(self.pulses.val() + 1);
            /// To add is to subtract the inverse and a borrow, which rides in an extra low bit.
            self.metric.next = wrap(
                ((self.metric.val() << 1)
                    - ((self.term.val() << 1) ^ -unsigned_cast(!self.term_negative.val())))
                    >> 1,
            );
        }

        self.energy.next = 0;
        for rule in 0..self.squares.len() {
            self.squares[rule].address.next = wrap(self.clamped.val());
            self.square.next = self.squares[rule].data.val();
            if self.clear.val() {
                self.energy_sum.next = 0;
            } else if self.adding.val() {
                self.energy_sum.next = wrap(self.energy_sum.val() + self.square.val());
            }
            self.energy.next = self.energy_sum.val();
        }
    }
}
