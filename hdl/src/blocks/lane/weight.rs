//! Projects the residual on the weight: p = w.re d.re + w.im d.im.
//!
//! Two DSP slices suffice while d has 25 bits or fewer. It has `sample_bits` + F +
//! ceil(log2(Z + 1)). Yosys leaves very narrow products in LUTs.

use crate::prelude::*;

/// The residual's component along the weight: p = w.re d.re + w.im d.im.
///
/// The imaginary part runs a clock behind, so that two DSP slices hold every register and the adder.
#[derive(Block, Default)]
#[block(latency = 3)]
pub struct Weight {
    /// w, real part first.
    pub weight: Bus<In>,
    /// d.
    pub residual: Bus<In>,
    /// p.
    pub product: Num<OutReg>,
    re_product: Num<Reg>,
    re_product_delayed: Num<Reg>,
    im_residual: Num<Reg>,
    im_product: Num<Reg>,
}

impl Weight {
    pub fn new(core: &CoreParams) -> Self {
        let widths = Widths::of(core);
        Self {
            weight: signed(core.weight_bits).bus(PARTS),
            residual: signed(widths.residual).bus(PARTS),
            product: signed(widths.product),
            re_product: signed(widths.product - 1),
            re_product_delayed: signed(widths.product - 1),
            im_residual: signed(widths.residual),
            im_product: signed(widths.product - 1),
        }
    }
}

#[logic]
impl Logic for Weight {
    fn update(&mut self) {
        self.re_product.next = self.residual[0].val() * self.weight[0].val();
        self.re_product_delayed.next = self.re_product.val();
        self.im_residual.next = self.residual[1].val();
        self.im_product.next = self.im_residual.val() * self.weight[1].val();
        self.product.next = self.im_product.val() + self.re_product_delayed.val();
    }
}
