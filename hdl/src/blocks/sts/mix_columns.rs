//! Half of a column of MixColumns.

use super::aes::POLYNOMIAL;
use crate::prelude::*;

/// AES MixColumns: two rows of one column.
///
/// The matrix is circulant, so one circuit makes both halves when `own` and `other` swap.
#[derive(Block, Default)]
pub struct MixColumns {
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
            own: unsigned(HALF_WORD_BITS),
            other: unsigned(HALF_WORD_BITS),
            mixed: unsigned(HALF_WORD_BITS),
            bytes: unsigned(BYTE_BITS).times(4),
            sums: unsigned(BYTE_BITS).times(2),
            rows: unsigned(BYTE_BITS).times(2),
        }
    }
}

#[logic]
impl Logic for MixColumns {
    fn update(&mut self) {
        self.bytes[0].next = self.own.val() >> 8;
        self.bytes[1].next = wrap(self.own.val());
        self.bytes[2].next = self.other.val() >> 8;
        self.bytes[3].next = wrap(self.other.val());
        /// Row r is 2 (a[r] + a[r + 1]), plus every byte but a[r].
        for r in 0..2 {
            self.sums[r].next = self.bytes[r].val() ^ self.bytes[r + 1].val();
        }
        self.rows[0].next = wrap(
            self.bytes[1].val()
                ^ self.bytes[2].val()
                ^ self.bytes[3].val()
                ^ (self.sums[0].val() << 1)
                ^ (-(self.sums[0].val() >> 7) & POLYNOMIAL),
        );
        self.rows[1].next = wrap(
            self.bytes[0].val()
                ^ self.bytes[2].val()
                ^ self.bytes[3].val()
                ^ (self.sums[1].val() << 1)
                ^ (-(self.sums[1].val() >> 7) & POLYNOMIAL),
        );
        self.mixed.next = (self.rows[0].val() << 8) | self.rows[1].val();
    }
}
