//! The per-tap canceller: d = y 2^F - the sum of c[z] s[n - z], for z from 1 to Z.
//!
//! A polarity enters the history only on the clock that its own pulse leaves, so d never depends
//! on s[n]. The security bound rests on that.

use super::echo_sum::EchoSum;
use super::tap_bank::{TapBank, single_index_bits};
use super::widths::Widths;
use crate::memory::ShiftRegister;
use crate::prelude::*;

/// `residual` shows 3 clocks after `pulse`.
#[derive(LogicBlock, Default)]
pub struct Canceller {
    title: Title,
    pub cancel_write: Bus<In, bool>,
    pub cancel_index: Num<In>,
    pub cancel: Bus<In>,
    pub loading: Flag<In>,
    pub load_step: Num<In>,
    pub pulse: Flag<In>,
    pub negative: Flag<In>,
    /// Forgets every earlier pulse.
    pub gap: Flag<In>,
    pub sample: Bus<In>,
    pub residual: Bus<Out>,

    /// Whether each earlier polarity was +1, newest first.
    history: Bus<Reg, bool>,
    empty: Bus<Reg, bool>,
    /// The last tap that has a pulse behind it: n, up to Z. If it is odd, it has no pair.
    reach: Num<Reg>,
    taps: Num<Const>,
    has_pairs: Flag<Const>,
    long_history: ShiftRegister,
    banks: Vec<TapBank>,
    sums: Vec<EchoSum>,
    _pair_words: usize,
}

impl Canceller {
    /// For a core with one tap or more.
    pub fn new(core: &CoreParams) -> Self {
        let sums = vec![EchoSum::new(core), EchoSum::new(core)];
        let history = sums[0].positive.len() as u32;
        Self {
            title: Title::new(
                "canceller",
                "Takes the echoes of earlier pulses off the lane's sample.",
            ),
            cancel_write: flag().bus(2),
            cancel_index: unsigned(6),
            cancel: signed(core.cancel_bits()).bus(2),
            load_step: unsigned(7),
            sample: signed(core.sample_bits).bus(2),
            residual: signed(Widths::of(core).residual).bus(2),
            history: flag().bus(history),
            empty: flag().initially(true).bus(history),
            reach: unsigned(bits_for(core.cancel_taps.into())),
            taps: constant(core.cancel_taps),
            has_pairs: option(history > 0),
            long_history: ShiftRegister::new(single_index_bits(core) + 1, 1),
            banks: vec![TapBank::new(core), TapBank::new(core)],
            _pair_words: sums[0].pairs.len(),
            sums,
            ..Self::default()
        }
    }
}

impl Logic for Canceller {
    #[hdl_gen]
    fn update(&mut self) {
        if self.has_pairs.val() && self.pulse.val() {
            self.history[0].next = !self.negative.val();
            self.empty[0].next = false;
            for age in 1..self.history.len() {
                self.history[age].next = self.history[age - 1].val();
                self.empty[age].next = self.empty[age - 1].val();
            }
        }
        if self.gap.val() {
            self.reach.next = 0;
            for age in 0..self.empty.len() {
                self.empty[age].next = true;
            }
        } else if self.pulse.val() && self.reach.val() != self.taps.val() {
            self.reach.next = self.reach.val() + 1;
        }
        self.long_history.shift.next = self.pulse.val();
        self.long_history.newest.next = unsigned_cast(!self.negative.val());
        self.long_history.age.next = self.reach.val() & !1;

        for part in 0..2 {
            self.banks[part].write.next = self.cancel_write[part].val();
            self.banks[part].index.next = self.cancel_index.val();
            self.banks[part].value.next = self.cancel[part].val();
            self.banks[part].loading.next = self.loading.val();
            self.banks[part].load_step.next = self.load_step.val();
            self.banks[part].single_index.next = self.reach.val() >> 1;

            self.sums[part].pulse.next = self.pulse.val();
            self.sums[part].sample.next = self.sample[part].val();
            for age in 0..self.history.len() {
                self.sums[part].positive[age].next = self.history[age].val();
                self.sums[part].empty[age].next = self.empty[age].val();
            }
            for i in 0..self._pair_words {
                self.sums[part].pairs[i].next = self.banks[part].pairs[i].val();
            }
            self.sums[part].has_single.next = self.reach.val().get_bit(0);
            self.sums[part].single_positive.next = self.long_history.chosen.val() == 1;
            self.sums[part].single.next = self.banks[part].single.val();
            self.residual[part].next = self.sums[part].residual.val();
        }
    }
}
