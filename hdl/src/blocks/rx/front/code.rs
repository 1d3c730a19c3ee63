//! The preamble codes.

use firstpath_model::phy;

use super::CODE_BITS;
use crate::parts::Rom;
use crate::prelude::*;

/// The elements of a long code and of a short one, and how many of each are pulses.
pub const LONG_ELEMENTS: i64 = 127;
pub const SHORT_ELEMENTS: i64 = 91;
pub const PULSES: [i64; 2] = [64, 81];
pub const ELEMENT_BITS: u32 = 7;
const FIRST_SHORT_CODE: i64 = 25;

/// All 128 elements of the chosen code at once. Those past its end are 0.
#[derive(Block, Default)]
#[block(latency = 1)]
pub struct CodeTable {
    /// 9 to 32.
    pub code: Num<In>,
    pub zero: Bus<OutReg, bool>,
    pub negative: Bus<OutReg, bool>,
    /// It has 91 elements, and not 127.
    pub short_code: Flag<OutReg>,
    zeros: Vec<Rom>,
    negatives: Vec<Rom>,
}

impl CodeTable {
    pub fn new() -> Self {
        let roms = |name: &str, chosen: fn(i8) -> bool| {
            let rom = |quarter: usize| {
                let title = Title::new(&format!("code_{name}_{quarter}"));
                let title = title.purpose("32 elements of each preamble code, by its low 5 bits.");
                Rom::new(title, 5, |low_bits| {
                    let index = if low_bits < 9 { 32 } else { low_bits as u32 };
                    let code = phy::Code::new(index).expect("codes go up to 32");
                    let element = |at| code.elements().get(32 * quarter + at).copied().unwrap_or(0);
                    (0..32).map(|at| i64::from(chosen(element(at))) << at).sum()
                })
            };
            (0..4).map(rom).collect()
        };
        Self {
            code: unsigned(CODE_BITS),
            zero: flag().bus(1 << ELEMENT_BITS),
            negative: flag().bus(1 << ELEMENT_BITS),
            zeros: roms("zeros", |element| element == 0),
            negatives: roms("negatives", |element| element < 0),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for CodeTable {
    fn update(&mut self) {
        self.short_code.next = self.code.val() >= FIRST_SHORT_CODE;
        for quarter in 0..4 {
            self.zeros[quarter].address.next = wrap(self.code.val());
            self.negatives[quarter].address.next = wrap(self.code.val());
            for at in 0..32 {
                self.zero[32 * quarter + at].next = self.zeros[quarter].data.val().get_bit(at);
                self.negative[32 * quarter + at].next =
                    self.negatives[quarter].data.val().get_bit(at);
            }
        }
    }
}
