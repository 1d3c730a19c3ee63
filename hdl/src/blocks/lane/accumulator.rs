//! Sums x s and x squared over exactly N pulses.

use super::widths::Widths;
use crate::memory::Rom;
use crate::prelude::*;

/// A pulse shows in the sums 2 clocks after `pulse`.
#[derive(LogicBlock, Default)]
pub struct Accumulator {
    title: Title,
    pub clear: Flag<In>,
    pub busy: Flag<In>,
    pub kilopulses: Num<In>,
    pub pulse: Flag<In>,
    pub negative: Flag<In>,
    pub clamped: Num<In>,
    /// N pulses are in. No more are taken, so no sum can wrap.
    pub full: Flag<Out>,
    pub metric: Num<OutReg>,
    pub energy: Num<Out>,

    pulses: Num<Reg>,
    term_valid: Flag<Reg>,
    adding: Flag<Wire>,
    term: Num<Reg>,
    square: Num<Reg>,
    energy_sum: Num<Reg>,
    /// A table costs a few LUTs, where a product would take a DSP slice.
    squares: Vec<Rom>,
}

impl Accumulator {
    pub fn new(core: &CoreParams) -> Self {
        let widths = Widths::of(core);
        let (bits, limit) = (widths.clamped, i64::from(core.clamp_limit()));
        let squares = core.energy_rule.then(|| {
            let title = Title::new("square", "The square of a clamped value.");
            Rom::new(title, bits, |word| word.min((1 << bits) - word).min(limit).pow(2))
        });
        Self {
            title: Title::new("accumulator", "The metric and the energy of exactly one packet."),
            kilopulses: unsigned(8),
            clamped: signed(bits),
            metric: signed(widths.metric),
            energy: unsigned(widths.energy),
            pulses: unsigned(18),
            term: signed(bits),
            square: unsigned(bits_for(limit.pow(2) as u64)),
            energy_sum: unsigned(widths.energy),
            squares: squares.into_iter().collect(),
            ..Self::default()
        }
    }
}

impl Logic for Accumulator {
    #[hdl_gen]
    fn update(&mut self) {
        self.term_valid.next = self.pulse.val();
        if self.negative.val() {
            self.term.next = -self.clamped.val();
        } else {
            self.term.next = self.clamped.val();
        }

        self.full.next = self.pulses.val() >> 10 == self.kilopulses.val();
        self.adding.next = self.term_valid.val() && self.busy.val() && !self.full.val();
        if self.clear.val() {
            self.pulses.next = 0;
            self.metric.next = 0;
        } else if self.adding.val() {
            self.pulses.next = self.pulses.val() + 1;
            self.metric.next = self.metric.val() + self.term.val();
        }

        self.energy.next = 0;
        for rule in 0..self.squares.len() {
            self.squares[rule].address.next = self.clamped.val();
            self.square.next = self.squares[rule].data.val();
            if self.clear.val() {
                self.energy_sum.next = 0;
            } else if self.adding.val() {
                self.energy_sum.next = self.energy_sum.val() + self.square.val();
            }
            self.energy.next = self.energy_sum.val();
        }
    }
}
