//! The saturating clamp: x = floor(p / 2^shift), held within -S to S; or the sign of p.

use super::widths::Widths;
use crate::prelude::*;

/// `clamped` shows 3 clocks after `product`. Each stage shifts, keeps only the bits that later
/// stages can still reach, and notes whether it dropped any that mattered.
#[derive(LogicBlock, Default)]
pub struct Clamp {
    title: Title,
    pub shift: Num<In>,
    pub product: Num<In>,
    pub clamped: Num<OutReg>,

    shifted: Vec<Num<Wire>>,
    kept: Vec<Num<Wire>>,
    coarse: Num<Reg>,
    fine: Num<Reg>,
    negative: Vec<Flag<Reg>>,
    overflow: Vec<Flag<Reg>>,
    saturate: Flag<Wire>,
    sign_only: Flag<Const>,
    limit: Num<Const>,
}

impl Clamp {
    pub fn new(core: &CoreParams) -> Self {
        let Widths { product, clamped, .. } = Widths::of(core);
        let (coarse, fine) = (clamped + 7, clamped + 1);
        Self {
            title: Title::new(
                "clamp",
                "Scales and limits each pulse, so that none counts for more than S.",
            ),
            shift: unsigned(5),
            product: signed(product),
            clamped: signed(clamped),
            shifted: vec![signed(product), signed(coarse), signed(fine)],
            kept: vec![signed(coarse), signed(fine), signed(clamped)],
            coarse: signed(coarse),
            fine: signed(fine),
            negative: flag().times(2),
            overflow: flag().times(2),
            sign_only: option(core.is_sign()),
            limit: constant(core.clamp_limit()),
            ..Self::default()
        }
    }
}

impl Logic for Clamp {
    #[hdl_gen]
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
                self.kept[stage].next = self.shifted[stage].val();
            }
            self.coarse.next = self.kept[0].val();
            self.fine.next = self.kept[1].val();
            self.overflow[0].next = self.kept[0].val() != self.shifted[0].val();
            self.overflow[1].next =
                self.overflow[0].val() || self.kept[1].val() != self.shifted[1].val();
            self.saturate.next = self.overflow[1].val()
                || self.kept[2].val() != self.shifted[2].val()
                || self.kept[2].val() == -self.limit.val() - 1;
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
