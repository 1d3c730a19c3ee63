// x = floor(p / 2^shift) within -S to S, or the sign of p. The sums are too wide to wrap.
wire signed [63:0] wide_p = $signed(p);
wire signed [63:0] scaled = wide_p >>> packet_shift;
wire signed [8:0] clamped = CLAMP_BITS == 1 ? (wide_p < 0 ? -1 : 1)
  : scaled > LIMIT ? LIMIT : scaled < -LIMIT ? -LIMIT : scaled;
`DELAY(9, expected_x, clamped, CLAMP_CLOCKS)
wire signed [8:0] wide_x = $signed(x);
`DEFINE(x, due[X_DUE], expected_x, wide_x)

wire signed [15:0] x_squared = wide_x * wide_x;
`DELAY(9, term, due_negative[X_DUE] ? -wide_x : wide_x, ACCUMULATOR_CLOCKS - 1)
`DELAY(16, square, ENERGY_RULE ? x_squared : 0, ACCUMULATOR_CLOCKS - 1)
reg [17:0] count = 0;
reg signed [39:0] exact_metric = 0;
reg [39:0] exact_energy = 0;
wire adding = busy && due[SUM_DUE] && count != packet_pulses;
always @(posedge clk)
  if (starting || rst) {count, exact_metric, exact_energy} <= 0;
  else if (adding) begin
    count <= count + 1;
    exact_metric <= exact_metric + $signed(term);
    exact_energy <= exact_energy + square;
  end

`DEFINE(summed, 1, count)
`DEFINE(full_LANE, busy, count == packet_pulses)
`DEFINE(metric, 1, exact_metric, lane_metric)
`DEFINE(energy, 1, exact_energy, lane_energy)
