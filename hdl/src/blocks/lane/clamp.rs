//! The saturating clamp: x = floor(p / 2^shift), held within -S to S; or the sign of p.
//!
//! This is what bounds an attacker: no pulse, however loud, counts for more than S. The range is
//! symmetric, so -S - 1 becomes -S. The stages shift by multiples of 8, of 2 and of 1.

use crate::prelude::*;

/// Scales and limits each pulse, so that none counts for more than S: x = floor(p / 2^shift), held
/// within -S to S. A sign core has no shifter, and x is +1 if p >= 0 and otherwise -1.
///
/// Each stage shifts, keeps only the bits that later stages can still reach, and notes whether it
/// dropped any that mattered.
#[derive(Block, Default)]
#[block(latency = 3)]
pub struct Clamp {
    pub shift: Num<In>,
    /// p.
    pub product: Num<In>,
    /// x.
    pub clamped: Num<OutReg>,

    /// By a multiple of 8, then of 2, then by 0 or 1.
    shifted: Vec<Num<Wire>>,
    /// The low bits of each.
    kept: Vec<Num<Wire>>,
    coarse: Num<Reg>,
    fine: Num<Reg>,
    negative: Vec<Flag<Reg>>,
    /// The bits dropped so far were more than copies of the sign.
    overflow: Vec<Flag<Reg>>,
    saturate: Flag<Wire>,
    sign_only: Flag<Const>,
    /// S.
    limit: Num<Const>,
    /// -S - 1, which fits x but is out of range.
    most_negative: Num<Const>,
}

impl Clamp {
    pub fn new(core: &CoreParams) -> Self {
        let Widths { product, clamped, .. } = Widths::of(core);
        let (coarse, fine) = (clamped + 7, clamped + 1);
        Self {
            shift: unsigned(SHIFT_BITS),
            product: signed(product),
            clamped: signed(clamped),
            shifted: vec![signed(product), signed(coarse), signed(fine)],
            kept: vec![signed(coarse), signed(fine), signed(clamped)],
            coarse: signed(coarse),
            fine: signed(fine),
            // In a sign core these would join x in a shift-register LUT, which is slow.
            negative: flag().kept().times(2),
            overflow: flag().times(2),
            sign_only: option(core.is_sign()),
            limit: constant(core.clamp_limit()),
            most_negative: constant(-core.clamp_limit() - 1),
            ..Self::default()
        }
    }
}

#[logic]
impl Logic for Clamp {
    fn update(&mut self) {
        self.negative[0].next = self.product.val() < 0;
        self.negative[1].next = self.negative[0].val();
        if self.sign_only.val() {
            self.saturate.next = true;
        } else {
            self.shifted[0].next = self.product.val() >> (self.shift.val() & 24);
            self.shifted[1].next = self.coarse.val() >> (self.shift.val() & 6);
            self.shifted[2].next = self.fine.val() >> (self.shift.val() & 1);
            for stage in 0..3 {
                self.kept[stage].next = wrap(self.shifted[stage].val());
            }
            self.coarse.next = self.kept[0].val();
            self.fine.next = self.kept[1].val();
            self.overflow[0].next = self.kept[0].val() != self.shifted[0].val();
            self.overflow[1].next =
                self.overflow[0].val() || self.kept[1].val() != self.shifted[1].val();
            self.saturate.next = self.overflow[1].val()
                || self.kept[2].val() != self.shifted[2].val()
                || self.kept[2].val() == self.most_negative.val();
            self.clamped.next = self.kept[2].val();
        }
        if self.saturate.val() {
            if self.negative[1].val() {
                self.clamped.next = -self.limit.val();
            } else {
                self.clamped.next = self.limit.val();
            }
        }
    }
}
