//! The preamble code, as the blocks use it.

use crate::phy;

/// The `code` block. An element is one clock.
#[derive(Clone, Debug)]
pub struct Code {
    /// 127 or 91 of +1, -1 and 0.
    pub elements: Vec<i32>,
    /// How many are not 0.
    pub pulses: i32,
}

impl Code {
    /// The codes whose elements are 8 samples apart.
    pub const INDICES: std::ops::RangeInclusive<u32> = 9..=32;

    /// An index outside [`Self::INDICES`] is taken as the nearest.
    pub fn new(index: u32) -> Self {
        let index = index.clamp(*Self::INDICES.start(), *Self::INDICES.end());
        let code = phy::Code::new(index).expect("the index is in the table");
        let elements: Vec<i32> = code.elements().iter().map(|&element| element.into()).collect();
        Self { pulses: elements.iter().map(|element| element.abs()).sum(), elements }
    }

    /// Clocks in a symbol.
    pub fn length(&self) -> usize {
        self.elements.len()
    }
}
