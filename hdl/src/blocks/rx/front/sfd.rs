//! Finds the end of the SFD.
//!
//! It takes any pattern of 4 to 32 symbols, zeros included, with no threshold to set. The decision
//! needs no symbol after the SFD, so nothing from the STS can enter it.

use super::{SFD_BITS, SFD_LENGTH_BITS};
use crate::parts::Ram;
use crate::prelude::*;

/// Signed. A symbol as large as SYNC's is 8.
pub const VALUE_BITS: u32 = 5;
pub const HALF_SYMBOL: i64 = 4;
const COST_BITS: u32 = 12;
/// A cost that no run of symbols can bring under 0.
const UNLIKELY: i64 = 1023;
/// The count rests here.
const IDLE: i64 = 36;

/// For each length, scores the latest symbols as that much of the SFD. It has ended when the whole
/// is likelier than SYNC and than any part, and has half of the correlation that it should.
#[derive(Block, Default)]
#[block(latency = 36)]
pub struct Sfd {
    pub sfd_length: Num<In>,
    pub sfd_nonzero: Num<In>,
    pub sfd_negative: Num<In>,
    pub start: Flag<In>,
    /// The symbol. It and settled must hold from the clock after start.
    pub value: Num<In>,
    /// Otherwise the symbol is no part of an SFD.
    pub settled: Flag<In>,
    pub found: Flag<OutReg>,
    /// The SFD's symbol that enters the pipeline. Its scores are written 3 clocks later.
    count: Num<Reg>,
    last_count: Num<Reg>,
    nonzero: Flag<Reg>,
    negative: Flag<Reg>,
    /// The cost over that of SYNC, then the correlation less its half.
    steps: Bus<Reg>,
    shorter: Bus<Reg>,
    scores: Bus<Reg>,
    least: Num<Reg>,
    likeliest: Flag<Wire>,
    memories: Vec<Ram>,
}

impl Sfd {
    pub fn new() -> Self {
        Self {
            sfd_length: unsigned(SFD_LENGTH_BITS),
            sfd_nonzero: unsigned(SFD_BITS),
            sfd_negative: unsigned(SFD_BITS),
            value: signed(VALUE_BITS),
            count: unsigned(SFD_LENGTH_BITS).initially(IDLE),
            last_count: unsigned(SFD_LENGTH_BITS),
            steps: signed(VALUE_BITS + 1).bus(2),
            shorter: signed(COST_BITS).bus(2),
            scores: signed(COST_BITS).bus(2),
            least: signed(COST_BITS),
            memories: (0..2).map(|_| Ram::new(SFD_BITS.ilog2(), COST_BITS)).collect(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Sfd {
    fn update(&mut self) {
        if self.start.val() {
            self.count.next = 0;
        } else if self.count.val() != IDLE {
            self.count.next = wrap(self.count.val() + 1);
        }
        self.last_count.next = wrap(self.sfd_length.val() + 2);
        self.nonzero.next = (self.sfd_nonzero.val() >> (self.count.val() & 31)) & 1 == 1;
        self.negative.next = (self.sfd_negative.val() >> (self.count.val() & 31)) & 1 == 1;

        if !self.nonzero.val() {
            self.steps[0].next = self.value.val() - HALF_SYMBOL;
            self.steps[1].next = 0;
        } else if self.negative.val() {
            self.steps[0].next = self.value.val() << 1;
            self.steps[1].next = -HALF_SYMBOL - self.value.val();
        } else {
            self.steps[0].next = 0;
            self.steps[1].next = self.value.val() - HALF_SYMBOL;
        }
        for i in 0..2 {
            self.memories[i].read_address.next = wrap(self.count.val() + 1);
            self.shorter[i].next = wrap(self.memories[i].read_data.val());
            if self.count.val() == 1 {
                self.shorter[i].next = 0;
            }
            self.scores[i].next = wrap(self.shorter[i].val() + self.steps[i].val());
            self.memories[i].write.next = self.count.val() >= 3 && self.count.val() < 35;
            self.memories[i].write_address.next = wrap(self.count.val());
            self.memories[i].write_data.next = wrap(self.scores[i].val());
        }
        if !self.settled.val() {
            self.scores[0].next = UNLIKELY;
            self.scores[1].next = 0;
        }

        self.likeliest.next = self.scores[0].val() < self.least.val();
        if self.count.val() == 2 {
            self.least.next = 0;
        } else if self.likeliest.val() {
            self.least.next = self.scores[0].val();
        }
        if self.count.val() == self.last_count.val() {
            self.found.next = self.likeliest.val() && self.scores[1].val() >= 0;
        }
    }
}
