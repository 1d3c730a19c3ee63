// d = y 2^F - the sum of c[z] s[n - z], for z from 1 to Z, over the pulses of this segment.
localparam WIDE = CANCEL_BITS + $clog2(TAPS + 2) + 1;

`ifdef HAS_TAPS
  // How many pulses the segment has had, up to Z, and whether each was +1, newest first.
  reg [6:0] earlier = 0;
  reg [TAPS-1:0] positives = 0;
  always @(posedge clk) begin
    if (gap) earlier <= 0;
    else if (pulse && earlier < TAPS) earlier <= earlier + 1;
    if (pulse) positives <= {positives, !negative};
  end
  `PIN(7, pinned_earlier, earlier)
  `PIN(TAPS, pinned_positives, positives)
`endif

`include "echoes.vh" // each of 2
wire d_due = due[D_DUE] && pins_held_0 && pins_held_1;
wire [2*WIDE-1:0] wide_d = {{{WIDE-RESIDUAL_BITS{d[2*RESIDUAL_BITS-1]}}, d[RESIDUAL_BITS+:RESIDUAL_BITS]},
  {{WIDE-RESIDUAL_BITS{d[RESIDUAL_BITS-1]}}, d[0+:RESIDUAL_BITS]}};
`DEFINE(d, d_due, {expected_d_1, expected_d_0}, wide_d)
