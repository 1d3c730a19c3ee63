//! The store of the channel estimate.

use super::widths::*;
use crate::parts::BlockRam;
use crate::prelude::*;

const PART_MASK: i64 = (1 << ESTIMATE_BITS) - 1;

/// Holds the estimate's taps, for one reader at a time. The latency is from an index to its tap.
#[derive(Block, Default)]
#[block(latency = 1 + BlockRam::LATENCY_CLOCKS)]
pub struct TapStore {
    pub write: Flag<In>,
    pub write_index: Num<In>,
    pub write_tap: Bus<In>,
    pub picker_reads: Flag<In>,
    pub picker_index: Num<In>,
    pub lanes_read: Flag<In>,
    pub lanes_index: Num<In>,
    /// Read while neither of those is.
    pub host_index: Num<In>,
    pub tap: Bus<Out>,
    index: Num<Reg>,
    ram: BlockRam,
}

impl TapStore {
    pub fn new() -> Self {
        Self {
            write_index: unsigned(TAP_INDEX_BITS),
            write_tap: signed(ESTIMATE_BITS).bus(PARTS),
            picker_index: unsigned(TAP_INDEX_BITS),
            lanes_index: unsigned(TAP_INDEX_BITS),
            host_index: unsigned(TAP_INDEX_BITS),
            tap: signed(ESTIMATE_BITS).bus(PARTS),
            index: unsigned(TAP_INDEX_BITS),
            ram: BlockRam::new(TAP_INDEX_BITS, PARTS * ESTIMATE_BITS),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for TapStore {
    fn update(&mut self) {
        if self.picker_reads.val() {
            self.index.next = self.picker_index.val();
        } else if self.lanes_read.val() {
            self.index.next = self.lanes_index.val();
        } else {
            self.index.next = self.host_index.val();
        }
        join!(self => self.ram: write, write_address = write_index, read_address = index);
        self.ram.write_data.next = ((self.write_tap[1].val() & PART_MASK) << ESTIMATE_BITS)
            | (self.write_tap[0].val() & PART_MASK);
        self.tap[0].next = wrap(self.ram.read_data.val());
        self.tap[1].next = wrap(self.ram.read_data.val() >> ESTIMATE_BITS);
    }
}
