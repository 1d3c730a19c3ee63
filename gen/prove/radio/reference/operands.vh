// The headroom's operands on the last clock, and for how many clocks they have been that.
localparam OPERAND_BITS = 97;
reg [OPERAND_BITS-1:0] last_operands = 0;
reg [3:0] steady_clocks = 0;
always @(posedge clk) begin
  last_operands <= operands;
  steady_clocks <= operands == last_operands ? steady_clocks + !(&steady_clocks) : 1;
end
