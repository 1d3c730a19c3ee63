// |x| <= S, and the sums equal those of accumulators that are too wide to wrap.
module harness (input wire clk);
  `include "packet.vh"

  wire signed [7:0] x = $signed(dut.lanes_LANE.accumulator.clamped);
  wire [15:0] x_squared = x * x;
  reg signed [7:0] term = 0;
  reg [15:0] square = 0;
  reg signed [39:0] exact_metric = 0;
  reg [39:0] exact_energy = 0;
  always @(posedge clk) begin
    term <= dut.lanes_LANE.accumulator.negative ? -x : x;
    square <= ENERGY_RULE ? x_squared : 0;
    if (starting || rst) begin
      exact_metric <= 0;
      exact_energy <= 0;
    end else if (adding) begin
      exact_metric <= exact_metric + term;
      exact_energy <= exact_energy + square;
    end
  end

  `CLAIM(x_within_limit, -LIMIT <= x && x <= LIMIT)
  `CLAIM(metric_never_wraps, metric == exact_metric)
  `CLAIM(energy_never_wraps, energy == exact_energy)

  // Powers of two just above S and S^2 keep multipliers out of the proof.
  wire signed [39:0] metric_bound = {22'd0, pulses} << $clog2(LIMIT + 1);
  wire [39:0] energy_bound = {22'd0, pulses} << $clog2(LIMIT * LIMIT + 1);
  `LEMMA(empty, pulses != 0 || exact_metric == 0 && exact_energy == 0)
  `LEMMA(metric_bounded, pulses == 0 || -metric_bound < exact_metric && exact_metric < metric_bound)
  `LEMMA(energy_bounded, pulses == 0 || exact_energy < energy_bound)

  `COVER(x_reaches_the_limit, adding && (term == LIMIT || term == -LIMIT))
  `COVER(a_whole_packet_is_summed, done && fault == 0)
endmodule
