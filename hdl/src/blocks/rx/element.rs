//! One element of the preamble code.

use super::widths::*;
use crate::prelude::*;

/// Chooses one of the code's 127 flags, in two steps.
#[derive(Block, Default)]
#[block(latency = 2)]
pub struct Element {
    pub flags: Bus<In, bool>,
    pub index: Num<In>,
    pub chosen: Flag<OutReg>,
    upper_index: Num<Wire>,
    lower_index: Num<Reg>,
    /// The flag that the upper index chooses from those that are 32 apart.
    narrowed: Bus<Reg, bool>,
}

impl Element {
    pub fn new() -> Self {
        Self {
            flags: flag().bus(CODE_ELEMENTS),
            index: unsigned(ELEMENT_BITS),
            upper_index: unsigned(2),
            lower_index: unsigned(ELEMENT_BITS - 2),
            narrowed: flag().bus(32),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Element {
    fn update(&mut self) {
        self.upper_index.next = self.index.val() >> 5;
        self.lower_index.next = wrap(self.index.val());
        for i in 0..self.narrowed.len() {
            if self.upper_index.val() == 0 {
                self.narrowed[i].next = self.flags[i].val();
            } else if self.upper_index.val() == 1 {
                self.narrowed[i].next = self.flags[i + 32].val();
            } else if self.upper_index.val() == 2 || i == 31 {
                self.narrowed[i].next = self.flags[i + 64].val();
            } else {
                self.narrowed[i].next = self.flags[i + 96].val();
            }
        }
        self.chosen.next = self.narrowed[self.lower_index.val().index()].val();
    }
}
