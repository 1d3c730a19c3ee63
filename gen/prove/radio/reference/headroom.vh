// headroom = rise + reach + elapsed x (the fastest honest clock - the offset), in ticks, with a margin for rounding.
wire [96:0] operands = {clock_limit, bprf, length_code, extra_segments, rise_ticks, clock_offset, read_ticks, position_ticks, accept_pulses};
`include "operands.vh"
wire [12:0] limit = last_operands[96:84];
wire is_bprf = last_operands[83];
wire [2:0] code = last_operands[82:80];
wire [1:0] extra = last_operands[79:78];
wire [11:0] rise = last_operands[77:66];
wire signed [17:0] offset = last_operands[65:48];
wire signed [15:0] read = last_operands[47:32];
wire [13:0] peak_ticks = last_operands[31:18];

wire [3:0] log_segment_pulses = 4'd11 + code - is_bprf;
wire [17:0] packet_pulses = extra + 18'd1 << log_segment_pulses;
wire [17:0] pulses = SEQUENTIAL ? last_operands[17:0] : packet_pulses;
// What `accept` and `plan` show of a lane that accepts.
wire is_legal = code <= 4 && pulses != 0 && pulses <= packet_pulses && pulses[4:0] == 0
  && offset > -8192 && offset < 8192;
wire settled = is_legal && steady_clocks >= HEADROOM_CLOCKS;

// From RMARKER to the end of the last pulse that counted, with the gap before each segment.
wire [17:0] segments_before = pulses - 18'd1 >> log_segment_pulses;
wire [18:0] elapsed_beats = 128 * (segments_before + 1) + (pulses << is_bprf);
// That clock is at the limit, or at 40 ppm if that is more. Both are in 2^-26, and rounded up.
localparam HONEST_OFFSET = 2685, MARGIN_TICKS = 5;
wire signed [17:0] fastest = limit + 1 > HONEST_OFFSET ? limit + 1 : HONEST_OFFSET;
wire [17:0] slower_by = offset > fastest ? 0 : fastest - offset;

// The product is in 2^-26 of 32 beats, and a beat has 512 ticks.
`LINK(elapsed_units, dut.elapsed_units)
`LINK(slowness, dut.slowness)
`LINK(product, dut.product)
`DELAY(32, expected_product, elapsed_units * slowness, 1)
`DELAY(32, used_product, product, 2)
`DELAY(38, used_factors, {elapsed_units * 19'd32, slowness + 19'd0}, 3)
// A sample of the front end reads the real samples up to the next one's.
localparam FILTER_TICKS = 64 - 64 / ADC_OVERSAMPLING;
wire signed [31:0] reach_ticks = read + FILTER_TICKS - $signed({1'b0, peak_ticks});
wire [11:0] counted_rise = rise > BUILT_RISE_TICKS ? rise : BUILT_RISE_TICKS;
wire signed [31:0] exact = counted_rise + reach_ticks + (used_product >> 12) + MARGIN_TICKS;

`DEFINE(elapsed_units, settled, elapsed_beats, used_factors[37:19])
`DEFINE(slowness, settled, slower_by, used_factors[18:0])
`DEFINE(product, 1, expected_product)
// One that would be negative wraps to a larger one.
`DEFINE(headroom_ticks, settled, exact[15:0])
`CLAIM(the_headroom_never_wraps_down, !settled || exact < 65536)
