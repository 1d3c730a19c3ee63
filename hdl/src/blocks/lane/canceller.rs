//! The per-tap canceller.

use super::echo_sum::EchoSum;
use super::tap_bank::{TapBank, single_index_bits};
use crate::parts::ShiftRegister;
use crate::prelude::*;

/// Takes the echoes of earlier pulses off the lane's sample:
/// ```text
/// d = y 2^F - the sum of c[z] s[n - z], for z from 1 to TAPS
/// ```
/// A polarity enters the history only on the clock that its own pulse leaves, so d never depends on
/// `s[n]`. The security bound rests on that.
///
/// The sum itself is in the `echo_sum` module, whose header accounts for the bias that it adds and
/// removes. `residual` has none. The latency is from `pulse` to `residual`.
#[derive(Block, Default)]
#[block(latency = EchoSum::LATENCY_CLOCKS)]
pub struct Canceller {
    pub cancel_write: Bus<In, bool>,
    pub cancel_index: Num<In>,
    pub cancel: Bus<In>,
    pub loading: Flag<In>,
    pub load_step: Num<In>,
    pub pulse: Flag<In>,
    /// This pulse's own polarity is -1.
    pub negative: Flag<In>,
    /// Forgets every earlier pulse.
    pub gap: Flag<In>,
    /// y.
    pub sample: Bus<In>,
    /// d.
    pub residual: Bus<Out>,

    /// Whether each earlier polarity was +1, newest first.
    history: Bus<Reg, bool>,
    /// The segment has had no pulse that long ago.
    empty: Bus<Reg, bool>,
    /// The last tap that has a pulse behind it: n, up to Z. If it is odd, it has no pair.
    reach: Num<Reg>,
    /// Z.
    taps: Num<Const>,
    has_pairs: Flag<Const>,
    /// Gives the polarity for the tap that has no pair.
    long_history: ShiftRegister,
    /// The real part, then the imaginary.
    banks: Vec<TapBank>,
    sums: Vec<EchoSum>,
}

impl Canceller {
    /// For a core with one tap or more.
    pub fn new(core: &CoreParams) -> Self {
        let sums = vec![EchoSum::new(core), EchoSum::new(core)];
        let history = sums[0].positive.len() as u32;
        Self {
            cancel_write: flag().bus(PARTS),
            cancel_index: unsigned(CANCEL_INDEX_BITS),
            cancel: signed(core.cancel_bits()).bus(PARTS),
            load_step: unsigned(LOAD_STEP_BITS),
            sample: signed(core.sample_bits).bus(PARTS),
            residual: signed(Widths::of(core).residual).bus(PARTS),
            history: flag().bus(history),
            empty: flag().initially(true).bus(history),
            reach: unsigned(bits_for(core.cancel_taps.into())),
            taps: constant(core.cancel_taps),
            has_pairs: option(history > 0),
            long_history: ShiftRegister::new(single_index_bits(core) + 1, 1),
            banks: vec![TapBank::new(core), TapBank::new(core)],
            sums,
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Canceller {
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
            self.reach.next = wrap(self.reach.val() + 1);
        }
        self.long_history.shift.next = self.pulse.val();
        self.long_history.newest.next = unsigned_cast(!self.negative.val());
        self.long_history.age.next = wrap(self.reach.val() & !1);

        for part in 0..2 {
            join!(share(self, part) => self.banks[part]: write = cancel_write, value = cancel);
            join!(self => self.banks[part]: index = cancel_index, loading, load_step);
            self.banks[part].single_index.next = wrap(self.reach.val() >> 1);

            join!(self => self.sums[part]: pulse, positive = history, empty);
            join!(share(self, part) => self.sums[part]: sample);
            join!(self.banks[part] => self.sums[part]: pairs, single);
            self.sums[part].has_single.next = self.reach.val().get_bit(0);
            self.sums[part].single_positive.next = self.long_history.chosen.val() == 1;
            join!(self.sums[part] => share(self, part): residual);
        }
    }
}
