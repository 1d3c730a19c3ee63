//! The store of a lane's cancel taps.

use crate::parts::{Ram, ShiftRegister};
use crate::prelude::*;

/// One part, real or imaginary, of the cancel taps: as written, and frozen in pairs.
///
/// Writes go to a RAM at any time. Between packets the taps are read out of it, last first, and
/// shifted into registers as the sum and the difference of each pair.
#[derive(Block, Default)]
pub struct TapBank {
    pub write: Flag<In>,
    pub index: Num<In>,
    pub value: Num<In>,
    pub loading: Flag<In>,
    pub load_step: Num<In>,
    /// Chooses tap 2 `single_index` + 1 for `single`.
    pub single_index: Num<In>,
    pub single: Num<Out>,
    /// For each pair g, `c[2g + 1] - c[2g + 2]` and then `c[2g + 1] + c[2g + 2]`.
    pub pairs: Bus<OutReg>,

    /// Z.
    taps: Num<Const>,
    has_pairs: Flag<Const>,
    /// The last three taps read, newest first.
    recent: Vec<Num<Reg>>,
    subtract: Flag<Wire>,
    operand: Num<Wire>,
    written: Ram,
    odd_taps: ShiftRegister,
}

impl TapBank {
    pub fn new(core: &CoreParams) -> Self {
        let (taps, bits) = (core.cancel_taps, core.cancel_bits());
        Self {
            index: unsigned(CANCEL_INDEX_BITS),
            value: signed(bits),
            load_step: unsigned(LOAD_STEP_BITS),
            single_index: unsigned(single_index_bits(core)),
            single: signed(bits),
            pairs: signed(bits + 1).bus(taps / 2 * 2),
            taps: constant(taps),
            has_pairs: option(taps > 1),
            recent: signed(bits).times(3),
            operand: signed(bits + 1),
            written: Ram::new(bits_for(u64::from(taps - 1)), bits),
            odd_taps: ShiftRegister::new(single_index_bits(core), bits),
            ..Self::default()
        }
    }
}

/// Bits that choose among the odd taps.
pub fn single_index_bits(core: &CoreParams) -> u32 {
    bits_for(u64::from((core.cancel_taps - 1) / 2))
}

#[logic]
impl Logic for TapBank {
    fn update(&mut self) {
        self.written.write.next = self.write.val() && self.index.val() < self.taps.val();
        self.written.write_address.next = wrap(self.index.val());
        self.written.write_data.next = wrap(self.value.val());

        /// Every core reads 64 places. Those past its taps come first, and are shifted out again.
        self.written.read_address.next = wrap(!self.load_step.val());
        self.recent[0].next = wrap(self.written.read_data.val());
        self.subtract.next = self.load_step.val().get_bit(0);
        self.odd_taps.shift.next = self.loading.val() && !self.subtract.val();
        self.odd_taps.newest.next = wrap(self.recent[0].val());
        self.odd_taps.age.next = self.single_index.val();
        self.single.next = wrap(self.odd_taps.chosen.val());

        if self.has_pairs.val() {
            self.recent[1].next = self.recent[0].val();
            self.recent[2].next = self.recent[1].val();
            /// To add is to subtract the inverse and a borrow, which rides in an extra low bit.
            self.operand.next = !(self.recent[0].val() << 1);
            if self.subtract.val() {
                self.operand.next = self.recent[2].val() << 1;
            }
            if self.loading.val() {
                self.pairs[0].next = wrap(((self.recent[1].val() << 1) - self.operand.val()) >> 1);
                for i in 1..self.pairs.len() {
                    self.pairs[i].next = self.pairs[i - 1].val();
                }
            }
        }
    }
}
