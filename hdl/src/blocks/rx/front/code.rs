//! The preamble codes.

use firstpath_model::phy;

use super::{CODE_BITS, ELEMENT_BITS, ELEMENT_FLAGS};
use crate::parts::Rom;
use crate::prelude::*;

/// How many elements of a long code and of a short one are pulses.
pub const PULSES: [i64; 2] = [64, 81];
/// A table's address is an element's low bits, so that each of its columns is one LUT.
const LOW_BITS: u32 = ELEMENT_BITS - 1;
const LAST_INDEX: i64 = (1 << ELEMENT_BITS) - 1;
const NEWEST: usize = LAST_INDEX as usize;

/// Gives out the chosen code's 128 elements whenever the choice changes, one a clock, and then holds
/// them all. Those past its end are 0.
#[derive(Block, Default)]
#[block(latency = 3 + (1 << ELEMENT_BITS))]
pub struct CodeTable {
    /// 9 to 32.
    pub code: Num<In>,
    pub zero: Bus<OutReg, bool>,
    pub negative: Bus<OutReg, bool>,
    /// It has 91 elements, and not 127. This takes one clock.
    pub short_code: Flag<OutReg>,
    pub code_write: Flag<OutReg>,
    pub code_index: Num<OutReg>,
    /// Bit 0 is set for a 0, and bit 1 for a -1.
    pub code_element: Num<OutReg>,
    loaded_code: Num<Reg>,
    reading: Flag<Reg>,
    index: Num<Reg>,
    was_reading: Flag<Reg>,
    late_index: Num<Reg>,
    /// That element and the one 64 later of every code: the zeros, then the negatives.
    words: Bus<Reg>,
    column: Num<Reg>,
    tables: Vec<Rom>,
}

impl CodeTable {
    pub fn new() -> Self {
        let codes = (FIRST_CODE..=LAST_CODE).map(|index| phy::Code::new(index as u32));
        let codes = Vec::from_iter(codes.map(|code| code.expect("codes go up to 32")));
        let table = |name, chosen: fn(i8) -> bool| {
            let title = Title::new(name).keep_hierarchy();
            let title = title.purpose("Two elements, 64 apart, of each preamble code.");
            Rom::new(title, LOW_BITS, |low| {
                let element = |column: usize| {
                    let at = (column % 2) << LOW_BITS | low as usize;
                    codes[column / 2].elements().get(at).copied().unwrap_or(0)
                };
                (0..2 * codes.len()).map(|at| i64::from(chosen(element(at))) << at).sum()
            })
        };
        let columns = 2 * codes.len() as u32;
        Self {
            code: unsigned(CODE_BITS),
            // Yosys 0.23 would make the unread end a shift-register LUT, without its enable.
            zero: flag().kept().bus(1 << ELEMENT_BITS),
            negative: flag().kept().bus(1 << ELEMENT_BITS),
            code_index: unsigned(ELEMENT_BITS),
            code_element: unsigned(ELEMENT_FLAGS),
            loaded_code: unsigned(CODE_BITS),
            index: unsigned(ELEMENT_BITS),
            late_index: unsigned(ELEMENT_BITS),
            words: unsigned(columns).bus(ELEMENT_FLAGS),
            column: unsigned(bits_for(columns.into())),
            tables: vec![table("code_zeros", |it| it == 0), table("code_negatives", |it| it < 0)],
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for CodeTable {
    fn update(&mut self) {
        self.short_code.next = self.code.val() >= FIRST_SHORT_CODE;
        self.loaded_code.next = self.code.val();
        if self.code.val() != self.loaded_code.val() {
            self.reading.next = true;
            self.index.next = 0;
        } else if self.reading.val() {
            self.reading.next = self.index.val() != LAST_INDEX;
            self.index.next = wrap(self.index.val() + 1);
        }

        join!(self => self: was_reading = reading, late_index = index);
        for i in 0..self.tables.len() {
            self.tables[i].address.next = wrap(self.index.val());
            self.words[i].next = self.tables[i].data.val();
        }
        self.column.next =
            wrap(((self.loaded_code.val() - FIRST_CODE) << 1) | (self.index.val() >> LOW_BITS));

        join!(self => self: code_write = was_reading, code_index = late_index);
        self.code_element.next = (((self.words[1].val() >> self.column.val()) & 1) << 1)
            | ((self.words[0].val() >> self.column.val()) & 1);

        if self.code_write.val() {
            for at in 0..(self.zero.len() - 1) {
                self.zero[at].next = self.zero[at + 1].val();
                self.negative[at].next = self.negative[at + 1].val();
            }
            self.zero[NEWEST].next = self.code_element.val().get_bit(0);
            self.negative[NEWEST].next = self.code_element.val().get_bit(1);
        }
    }
}
