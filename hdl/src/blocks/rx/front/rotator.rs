//! Takes the carrier offset out, and applies the gain.
//!
//! The error of using one phasor for 8 samples is the same in every beat, so the channel estimate
//! absorbs it.

use super::gain::{PEAK_BITS, quietest_bits};
use super::oscillator::PHASOR_BITS;
use super::{BEAT_PARTS, STREAM_BITS};
use crate::parts::{DotProduct, Saturate};
use crate::prelude::*;

/// Each sample times the phasor's conjugate, rounded and saturated. One phasor serves a whole beat.
#[derive(Block, Default)]
#[block(latency = 4)]
pub struct Rotator {
    pub centred: Bus<In>,
    /// The cosine, the sine, and the sine's negative.
    pub phasor: Bus<In>,
    pub rotated: Bus<Out>,
    shift: Num<Const>,
    half: Num<Const>,
    products: Vec<DotProduct>,
    limits: Vec<Saturate>,
}

impl Rotator {
    pub fn new(adc_bits: u32) -> Self {
        let shift = PHASOR_BITS - 1 + quietest_bits(adc_bits) - PEAK_BITS;
        let products =
            Vec::from_iter((0..BEAT_PARTS).map(|_| DotProduct::new(adc_bits + 1, PHASOR_BITS)));
        let limit = |_| Saturate::new(adc_bits + 1 + PHASOR_BITS - shift, STREAM_BITS);
        Self {
            centred: signed(adc_bits + 1).bus(BEAT_PARTS),
            phasor: signed(PHASOR_BITS).bus(3),
            rotated: signed(STREAM_BITS).bus(BEAT_PARTS),
            shift: constant(shift),
            half: constant(1 << (shift - 1)),
            limits: (0..BEAT_PARTS).map(limit).collect(),
            products,
        }
    }
}

#[logic]
impl Logic for Rotator {
    fn update(&mut self) {
        for i in 0..8 {
            for part in 0..2 {
                self.products[2 * i + part].a[0].next = self.centred[2 * i + part].val();
                self.products[2 * i + part].b[0].next = self.phasor[0].val();
                self.products[2 * i + part].a[1].next = self.centred[2 * i + 1 - part].val();
                self.products[2 * i + part].b[1].next = self.phasor[1 + part].val();
            }
        }
        for i in 0..16 {
            self.products[i].addend.next = self.half.val();
            /// The phasor's parts are short of full scale, so the sum is no wider than one product.
            self.limits[i].wide.next = wrap(self.products[i].sum.val() >> self.shift.val());
            self.rotated[i].next = self.limits[i].narrow.val();
        }
    }
}
