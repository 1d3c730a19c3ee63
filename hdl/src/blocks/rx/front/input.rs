//! Takes the converter's DC offset out.
//!
//! The offset is the running sum of what was left, at one sample a chip, over 512. It settles with
//! a time constant of 1 us, and adds no look-ahead. A lost beat becomes zeros and leaves the offset
//! alone, and every beat in reset is lost.

use super::BEAT_PARTS;
use crate::parts::AdderTree;
use crate::prelude::*;

const OFFSET_SHIFT: u32 = 9;

/// A beat less the DC offset, which comes only from earlier beats.
#[derive(Block, Default)]
#[block(latency = 2)]
pub struct DcRemoval {
    pub beat: Bus<In>,
    pub lost: Flag<In>,
    /// 0 for a lost beat.
    pub centred: Bus<OutReg>,
    pub centred_lost: Flag<OutReg>,
    raw: Bus<Reg>,
    raw_lost: Flag<Reg>,
    /// The sums of what was left of I and of Q, at one sample a chip. Their upper bits are the offset.
    offsets: Bus<Reg>,
    totals: Vec<AdderTree>,
}

impl DcRemoval {
    pub fn new(adc_bits: u32) -> Self {
        let (bits, half) = (adc_bits + 1, 1 << (OFFSET_SHIFT - 1));
        Self {
            beat: signed(adc_bits).bus(BEAT_PARTS),
            centred: signed(bits).kept().bus(BEAT_PARTS),
            centred_lost: flag().initially(true),
            raw: signed(adc_bits).bus(BEAT_PARTS),
            raw_lost: flag().initially(true),
            offsets: signed(bits + OFFSET_SHIFT).initially(half).bus(PARTS),
            totals: (0..PARTS).map(|_| AdderTree::new(signed, bits, BEAT_SAMPLES / 2)).collect(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for DcRemoval {
    fn update(&mut self) {
        join!(self => self: raw = beat, raw_lost = lost, centred_lost = raw_lost);
        for part in 0..2 {
            for i in 0..8 {
                /// This way round, a flag that is X in simulation leaves no X in the offsets.
                self.centred[2 * i + part].next = 0;
                if !self.raw_lost.val() {
                    self.centred[2 * i + part].next = wrap(
                        self.raw[2 * i + part].val() - (self.offsets[part].val() >> OFFSET_SHIFT),
                    );
                }
            }
            for chip in 0..4 {
                self.totals[part].terms[chip].next = self.centred[4 * chip + part].val();
            }
            self.offsets[part].next = wrap(self.offsets[part].val() + self.totals[part].sum.val());
        }
    }
}
