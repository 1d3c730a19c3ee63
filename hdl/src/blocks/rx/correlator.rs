//! One lag of the channel estimate.

use super::widths::*;
use crate::prelude::*;

/// Sums rows of the fold, each times its element of the code: 8 taps at once.
#[derive(Block, Default)]
#[block(name = "lag_correlator")]
pub struct Correlator {
    pub row: Bus<In>,
    /// The element is not 0, and is -1.
    pub nonzero: Flag<In>,
    pub negative: Flag<In>,
    pub clear: Flag<In>,
    pub sums: Bus<OutReg>,
    operands: Bus<Wire>,
}

impl Correlator {
    pub fn new() -> Self {
        Self {
            row: signed(ROW_BITS).bus(BEAT_PARTS),
            sums: signed(CORRELATION_BITS).bus(BEAT_PARTS),
            operands: signed(ROW_BITS + 1).bus(BEAT_PARTS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Correlator {
    fn update(&mut self) {
        for i in 0..self.sums.len() {
            /// To add is to subtract the inverse and a borrow, which rides in an extra low bit.
            if self.negative.val() {
                self.operands[i].next = self.row[i].val() << 1;
            } else {
                self.operands[i].next = !(self.row[i].val() << 1);
            }
            if self.clear.val() {
                self.sums[i].next = 0;
            } else if self.nonzero.val() {
                self.sums[i].next = wrap(((self.sums[i].val() << 1) - self.operands[i].val()) >> 1);
            }
        }
    }
}
