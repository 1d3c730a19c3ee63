//! Half of a column of MixColumns.

use crate::prelude::*;

/// The matrix is circulant, so one circuit makes both halves when `own` and `other` swap.
#[derive(LogicBlock, Default)]
pub struct MixColumns {
    title: Title,
    /// The two rows being made, with the earlier in the high byte.
    pub own: Num<In>,
    /// The column's other two rows.
    pub other: Num<In>,
    pub mixed: Num<Out>,
    bytes: Vec<Num<Wire>>,
    sums: Vec<Num<Wire>>,
    rows: Vec<Num<Wire>>,
}

impl MixColumns {
    pub fn new() -> Self {
        Self {
            title: Title::new("mix_columns", "AES MixColumns: two rows of one column."),
            own: unsigned(16),
            other: unsigned(16),
            mixed: unsigned(16),
            bytes: unsigned(8).times(4),
            sums: unsigned(8).times(2),
            rows: unsigned(8).times(2),
        }
    }
}

impl Logic for MixColumns {
    #[hdl_gen]
    fn update(&mut self) {
        self.bytes[0].next = self.own.val() >> 8;
        self.bytes[1].next = self.own.val();
        self.bytes[2].next = self.other.val() >> 8;
        self.bytes[3].next = self.other.val();
        // Row r is 2 (a[r] + a[r + 1]), plus every byte but a[r].
        for r in 0..2 {
            self.sums[r].next = self.bytes[r].val() ^ self.bytes[r + 1].val();
        }
        self.rows[0].next = self.bytes[1].val()
            ^ self.bytes[2].val()
            ^ self.bytes[3].val()
            ^ (self.sums[0].val() << 1)
            ^ (-(self.sums[0].val() >> 7) & 0x1b);
        self.rows[1].next = self.bytes[0].val()
            ^ self.bytes[2].val()
            ^ self.bytes[3].val()
            ^ (self.sums[1].val() << 1)
            ^ (-(self.sums[1].val() >> 7) & 0x1b);
        self.mixed.next = (self.rows[0].val() << 8) | self.rows[1].val();
    }
}
