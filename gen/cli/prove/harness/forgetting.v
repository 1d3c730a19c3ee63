// The multipliers' output depends on the residual three clocks ago, on the weight since then, and
// on nothing else. That is what lets causality.v abstract them.
module harness (input wire clk);
  // The proof starts the two from any states whatever, so these first clocks stand for all.
  reg [2:0] clocks = 0;
  always @(posedge clk) if (clocks != 4) clocks <= clocks + 1;

  `FREE(2 * WEIGHT_BITS, weight)
  `FREE(2 * RESIDUAL_BITS, residual)
  `FREE(2 * RESIDUAL_BITS, other_residual)
  NAME_weight dut (.clk(clk), .weight(weight), .residual(residual));
  NAME_weight twin (.clk(clk), .weight(weight), .residual(clocks == 0 ? residual : other_residual));

  `CLAIM(product_forgets, clocks != 3 || dut.product == twin.product)
  `COVER(a_product_is_compared, clocks == 3)
endmodule
