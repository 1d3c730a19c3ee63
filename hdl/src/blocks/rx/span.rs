//! How long the front end must keep its lock after an SFD.

use super::widths::*;
use crate::prelude::*;

/// The time from the first segment's start to the last one's end. The front end knows nothing else
/// of what follows the SFD.
#[derive(Block, Default)]
#[block(latency = 2)]
pub struct Span {
    pub length_code: Num<In>,
    pub extra_segments: Num<In>,
    /// In units of one gap, which is 128 beats.
    pub span_units: Num<OutReg>,
    /// The same without the gaps.
    segment_units: Num<Reg>,
}

impl Span {
    pub fn new() -> Self {
        Self {
            length_code: unsigned(LENGTH_CODE_BITS),
            extra_segments: unsigned(EXTRA_SEGMENTS_BITS),
            span_units: unsigned(SPAN_BITS),
            segment_units: unsigned(SPAN_BITS),
        }
    }
}

#[logic]
impl Logic for Span {
    fn update(&mut self) {
        self.segment_units.next =
            wrap(((self.extra_segments.val() + 1) << SEGMENT_GAPS_BITS) << self.length_code.val());
        self.span_units.next = self.segment_units.val() | self.extra_segments.val();
    }
}
