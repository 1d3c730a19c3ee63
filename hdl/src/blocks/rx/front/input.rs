//! Takes the converter's DC offset out.
//!
//! The offset is the running sum of what was left, at one sample a chip, over 512. It settles with
//! a time constant of 1 us, and adds no look-ahead. A lost beat becomes zeros and leaves the offset
//! alone, and every beat in reset is lost.
//!
//! An ADC of real samples is several that take turns, each with an offset of its own. A word of a
//! beat always comes from the same one, so after the down-converter those offsets repeat on every
//! beat. Each part of the beat then has its own sum, and the time constant is 4 us.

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
    /// Or the same for each part of the beat.
    own_offsets: Bus<Reg>,
    removed: Bus<Wire>,
    totals: Vec<AdderTree>,
}

impl DcRemoval {
    pub fn new(adc_bits: u32, is_interleaved: bool) -> Self {
        let (shared, own) = if is_interleaved { (0, BEAT_PARTS) } else { (PARTS, 0) };
        let (bits, half) = (adc_bits + 1, 1 << (OFFSET_SHIFT - 1));
        Self {
            beat: signed(adc_bits).bus(BEAT_PARTS),
            centred: signed(bits).kept().bus(BEAT_PARTS),
            centred_lost: flag().initially(true),
            raw: signed(adc_bits).bus(BEAT_PARTS),
            raw_lost: flag().initially(true),
            offsets: signed(bits + OFFSET_SHIFT).initially(half).bus(shared),
            own_offsets: signed(bits + OFFSET_SHIFT).initially(half).bus(own),
            removed: signed(bits).bus(BEAT_PARTS),
            totals: (0..shared).map(|_| AdderTree::new(signed, bits, BEAT_SAMPLES / 2)).collect(),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for DcRemoval {
    fn update(&mut self) {
        join!(self => self: raw = beat, raw_lost = lost, centred_lost = raw_lost);
        for part in 0..self.offsets.len() {
            for i in 0..8 {
                self.removed[2 * i + part].next = self.offsets[part].val() >> OFFSET_SHIFT;
            }
            for chip in 0..4 {
                self.totals[part].terms[chip].next = self.centred[4 * chip + part].val();
            }
            self.offsets[part].next = wrap(self.offsets[part].val() + self.totals[part].sum.val());
        }
        for i in 0..self.own_offsets.len() {
            self.removed[i].next = self.own_offsets[i].val() >> OFFSET_SHIFT;
            self.own_offsets[i].next = wrap(self.own_offsets[i].val() + self.centred[i].val());
        }
        for i in 0..16 {
            /// This way round, a flag that is X in simulation leaves no X in the offsets.
            self.centred[i].next = 0;
            if !self.raw_lost.val() {
                self.centred[i].next = wrap(self.raw[i].val() - self.removed[i].val());
            }
        }
    }
}
