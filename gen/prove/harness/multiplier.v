// A Yosys mapping rule. Its own gives equal multipliers unequal gates, which no solver can match.
(* techmap_celltype = "$mul" *)
module shift_and_add (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;

  wire [Y_WIDTH-1:0] a = {{Y_WIDTH{A_SIGNED && A[A_WIDTH-1]}}, A};
  wire [Y_WIDTH-1:0] b = {{Y_WIDTH{B_SIGNED && B[B_WIDTH-1]}}, B};
  wire [(Y_WIDTH+1)*Y_WIDTH-1:0] sums;
  assign sums[0+:Y_WIDTH] = 0;
  genvar i;
  for (i = 0; i < Y_WIDTH; i = i + 1)
    assign sums[(i+1)*Y_WIDTH+:Y_WIDTH] = sums[i*Y_WIDTH+:Y_WIDTH] + (a << i & {Y_WIDTH{b[i]}});
  assign Y = sums[Y_WIDTH*Y_WIDTH+:Y_WIDTH];
endmodule
