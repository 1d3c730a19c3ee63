module demo_sum(input wire clk, input wire [15:0] step, output reg [15:0] total);
  always @(posedge clk) total <= total + step;
endmodule
(* keep_hierarchy *)
module demo_mix(input wire [5:0] a, output wire y);
  assign y = ^a;
endmodule
module demo_store(input wire clk, input wire [4:0] at, from, input wire [5:0] word, output reg odd, output wire late);
  reg [5:0] words [0:31];
  reg [31:0] line;
  wire mixed;
  demo_mix mix(.a(words[from]), .y(mixed));
  always @(posedge clk) begin words[at] <= word; odd <= mixed; line <= {line[30:0], word[0]}; end
  assign late = line[from];
endmodule
module demo(input wire clk, input wire [7:0] a, b, output wire [15:0] total, output wire odd, late);
  reg [15:0] product;
  always @(posedge clk) product <= a * b;
  demo_sum sum(.clk(clk), .step(product ^ {a, b}), .total(total));
  demo_store store(.clk(clk), .at(a[4:0]), .from(total[4:0]), .word(b[5:0]), .odd(odd), .late(late));
endmodule
