//! The preamble codes, an element at a time.

use firstpath_model::phy::Code;

use crate::blocks::rx::widths::{CODE_BITS, ELEMENT_BITS};
use crate::parts::Rom;
use crate::prelude::*;

/// A word of the table holds 16 elements: which are not 0, and above those, which are -1.
const PLACE_BITS: u32 = 4;
const WORD_ELEMENTS: u32 = 1 << PLACE_BITS;
const WORD_OF_CODE_BITS: u32 = ELEMENT_BITS - PLACE_BITS;
/// Code 32 takes the place of code 0.
const ROW_BITS: u32 = 5;

/// One element of preamble code 9 to 32 on each clock.
#[derive(Block, Default)]
#[block(name = "tx_code", latency = 2)]
pub struct CodeReader {
    pub code: Num<In>,
    pub element: Num<In>,
    pub nonzero: Flag<OutReg>,
    pub negative: Flag<OutReg>,
    word: Num<Reg>,
    place: Num<Reg>,
    words: Rom,
}

impl CodeReader {
    pub fn new() -> Self {
        // On its own, so that it stays in LUTs and takes no block RAM.
        let title = Title::new("tx_code_table").keep_hierarchy().purpose(
            "Preamble codes 9 to 32, in words of 16 elements. The low half has those that are not \
             0, and the high half those that are -1.",
        );
        Self {
            code: unsigned(CODE_BITS),
            element: unsigned(ELEMENT_BITS),
            word: unsigned(2 * WORD_ELEMENTS),
            place: unsigned(PLACE_BITS),
            words: Rom::new(title, ROW_BITS + WORD_OF_CODE_BITS, word),
            ..Self::default()
        }
    }
}

fn word(address: i64) -> i64 {
    let index = match address >> WORD_OF_CODE_BITS {
        0 => 32,
        1..9 => return 0,
        row => row as u32,
    };
    let code = Code::new(index).expect("the standard has this code");
    let first = (address as usize % (1 << WORD_OF_CODE_BITS)) << PLACE_BITS;
    let places = code.elements().iter().skip(first).zip(0..WORD_ELEMENTS);
    places.map(|(&it, at)| (i64::from(it != 0) | i64::from(it < 0) << WORD_ELEMENTS) << at).sum()
}

#[logic]
impl Logic for CodeReader {
    fn update(&mut self) {
        self.words.address.next =
            wrap((self.code.val() << WORD_OF_CODE_BITS) | (self.element.val() >> PLACE_BITS));
        self.word.next = self.words.data.val();
        self.place.next = wrap(self.element.val());
        self.nonzero.next = (self.word.val() >> self.place.val()) & 1 == 1;
        self.negative.next = (self.word.val() >> WORD_ELEMENTS >> self.place.val()) & 1 == 1;
    }
}
