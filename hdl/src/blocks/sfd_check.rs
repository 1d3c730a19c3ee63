//! Which SFDs the receiver and the transmitter take.

use super::rx::widths::{SFD_BITS, SFD_LENGTH_BITS};
use crate::prelude::*;

const SHORTEST_SFD: i64 = 4;
const LONGEST_SFD: i64 = SFD_BITS as i64;

/// An SFD has 4 to 32 symbols, and sends at least one. Otherwise any silence would pass for it.
#[derive(Block, Default)]
#[block(latency = 1)]
pub struct SfdCheck {
    pub sfd_length: Num<In>,
    pub sfd_nonzero: Num<In>,
    pub legal: Flag<OutReg>,
    sent: Bus<Wire, bool>,
}

impl SfdCheck {
    pub fn new() -> Self {
        Self {
            sfd_length: unsigned(SFD_LENGTH_BITS),
            sfd_nonzero: unsigned(SFD_BITS),
            sent: flag().bus(SFD_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for SfdCheck {
    fn update(&mut self) {
        for i in 0..self.sent.len() {
            self.sent[i].next =
                self.sfd_nonzero.val().get_bit(i) && self.sfd_length.val() > unsigned_cast(i);
        }
        self.legal.next = self.sfd_length.val() >= SHORTEST_SFD
            && self.sfd_length.val() <= LONGEST_SFD
            && self.sent.any();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::bench::Bench;

    #[test]
    fn a_symbol_past_the_end_does_not_count() {
        let mut bench = Bench::new(SfdCheck::new());
        for (length, first_sent) in (0..64).flat_map(|it| (0..=32).map(move |first| (it, first))) {
            bench.block.sfd_length.next = length;
            bench.block.sfd_nonzero.next = (-1 << first_sent) & 0xffff_ffff;
            bench.clock();
            assert_eq!(bench.block.legal.val(), (4..=32).contains(&length) && first_sent < length);
        }
        bench.check_verilog();
    }
}
