//! A long delay for the stream of samples.

use super::widths::*;
use crate::parts::BlockRam;
use crate::prelude::*;

/// Delays every beat, and a mark that goes with it, in block RAM. 0 at power-up.
#[derive(Block, Default)]
pub struct BeatDelay {
    title: Title,
    pub samples: Bus<In>,
    pub mark: Flag<In>,
    pub late_samples: Bus<Out>,
    pub late_mark: Flag<Out>,
    /// Each word is written on the clock after it is read.
    read_address: Num<Reg>,
    write_address: Num<Reg>,
    last_address: Num<Const>,
    /// A deep RAM's word holds one byte, and any other's four. The first has the mark above them.
    bytewise: Flag<Const>,
    mark_bit: Num<Const>,
    rams: Vec<BlockRam>,
}

impl BeatDelay {
    /// The delays that just fill 16 block RAMs, and 4.
    pub const LONG_CLOCKS: u32 = 2049;
    pub const SHORT_CLOCKS: u32 = 513;

    /// A power of two, plus 1, fills the RAM.
    pub fn new(clocks: u32) -> Self {
        let last_address = clocks - 2;
        let bits = bits_for(last_address.into());
        let bytewise = BlockRam::most_data_bits(bits) <= WORD_BITS;
        let bytes = if bytewise { 1 } else { WORD_BYTES };
        let ram = |index| BlockRam::new(bits, BYTE_BITS * bytes + u32::from(index == 0));
        Self {
            title: Title::new(&format!("beat_delay_{clocks}")),
            samples: stream(),
            late_samples: stream(),
            read_address: unsigned(bits),
            write_address: unsigned(bits).initially(last_address.into()),
            last_address: constant(last_address),
            bytewise: option(bytewise),
            mark_bit: constant(BYTE_BITS * bytes),
            rams: (0..BEAT_PARTS / bytes).map(ram).collect(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for BeatDelay {
    fn update(&mut self) {
        if self.read_address.val() == self.last_address.val() {
            self.read_address.next = 0;
        } else {
            self.read_address.next = wrap(self.read_address.val() + 1);
        }
        self.write_address.next = self.read_address.val();
        for i in 0..self.rams.len() {
            join!(self => self.rams[i]: read_address, write_address);
            self.rams[i].write.next = true;
            if self.bytewise.val() {
                self.rams[i].write_data.next = wrap(
                    (unsigned_cast(self.mark.val()) << BYTE_BITS) | (self.samples[i].val() & 255),
                );
                self.late_samples[i].next = wrap(self.rams[i].read_data.val());
            } else {
                self.rams[i].write_data.next = wrap(
                    (unsigned_cast(self.mark.val()) << WORD_BITS)
                        | ((self.samples[4 * i + 3].val() & 255) << 24)
                        | ((self.samples[4 * i + 2].val() & 255) << 16)
                        | ((self.samples[4 * i + 1].val() & 255) << 8)
                        | (self.samples[4 * i].val() & 255),
                );
                for k in 0..4 {
                    self.late_samples[4 * i + k].next =
                        wrap(self.rams[i].read_data.val() >> (8 * k));
                }
            }
        }
        self.late_mark.next = self.rams[0].read_data.val() >> self.mark_bit.val() == 1;
    }
}
