//! The preamble code, for a block that reads one element a clock.

use super::widths::*;
use crate::parts::Ram;
use crate::prelude::*;

/// Keeps the code as the table gives it out, and looks an element up.
#[derive(Block, Default)]
#[block(latency = 1)]
pub struct CodeCopy {
    pub code_write: Flag<In>,
    pub code_index: Num<In>,
    pub code_element: Num<In>,
    pub index: Num<In>,
    pub zero: Flag<OutReg>,
    pub negative: Flag<OutReg>,
    elements: Ram,
}

impl CodeCopy {
    pub fn new() -> Self {
        Self {
            code_index: unsigned(ELEMENT_BITS),
            code_element: unsigned(ELEMENT_FLAGS),
            index: unsigned(ELEMENT_BITS),
            elements: Ram::new(ELEMENT_BITS, ELEMENT_FLAGS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for CodeCopy {
    fn update(&mut self) {
        join!(self => self.elements: write = code_write, write_address = code_index,
            write_data = code_element, read_address = index);
        self.zero.next = self.elements.read_data.val().get_bit(0);
        self.negative.next = self.elements.read_data.val().get_bit(1);
    }
}
