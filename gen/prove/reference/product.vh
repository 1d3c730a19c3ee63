// p = w.re d.re + w.im d.im. Each product has the bits of both its operands, so none wraps. The
// imaginary one is taken a clock later, which changes nothing while the weight holds.
localparam TERM_BITS = RESIDUAL_BITS + WEIGHT_BITS;
`DELAY(RESIDUAL_BITS, late_im, d[RESIDUAL_BITS+:RESIDUAL_BITS], 1)
wire signed [TERM_BITS-1:0] re_term = $signed(d[0+:RESIDUAL_BITS]) * $signed(w[0+:WEIGHT_BITS]);
wire signed [TERM_BITS-1:0] im_term = $signed(late_im) * $signed(w[WEIGHT_BITS+:WEIGHT_BITS]);
`DELAY(TERM_BITS, late_re_term, re_term, WEIGHT_CLOCKS - 1)
`DELAY(TERM_BITS, late_im_term, im_term, WEIGHT_CLOCKS - 2)
wire signed [TERM_BITS:0] both_terms = $signed(late_im_term) + $signed(late_re_term);
`DELAY(TERM_BITS + 1, expected_p, both_terms, 1)

`DEFINE(w, busy, packet_weight)
`DEFINE(p, 1, expected_p)
