// The multipliers' output depends on the residual of a fixed time ago, on the weight since then,
// and on nothing else. That is what lets causality.v abstract them.

// The proof starts the two from any states whatever, so these first clocks stand for all.
`DEPTH(WEIGHT_CLOCKS)
reg [3:0] clocks = 0;
always @(posedge clk) if (clocks <= WEIGHT_CLOCKS) clocks <= clocks + 1;

`FREE(2 * RESIDUAL_BITS, other_residual)
wire [2*RESIDUAL_BITS-1:0] twin_residual = clocks == 0 ? residual : other_residual;
`TWIN(residual)

`CLAIM(product_forgets, clocks != WEIGHT_CLOCKS || product == twin_product)
`COVER(a_product_is_compared, clocks == WEIGHT_CLOCKS)
