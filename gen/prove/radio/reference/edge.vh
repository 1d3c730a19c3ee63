// The edge lane's score is the energy rule's, for a x = +-1/4, on the signs of samples that are a pulse
// apart on the tick counter. It says when it reads them, and keeps a verdict until the next start.
`LINK(start, dut.core.start)
`LINK(thresholds, dut.core.threshold)
`LINK(sts_valid, dut.core.shown_valid)
`LINK(sts_negative, dut.core.shown_negative)
`LINK(packet_origin, dut.stamp.origin_ticks)
`LINK(aim_ticks, dut.edge_0.aim_ticks)
`LINK(weight, dut.edge_0.weight)
`LINK(samples, dut.edge_0.samples)
`LINK(product, dut.edge_0.product.sum)

// Its sample 0 is the first of the beat that reaches it 2 clocks after the start. `coast` and `plan`
// show that the origin, a gap later, is less than 2^14 ticks after that.
wire [30:0] first_clock = now + 2 - EDGE_DELAY_CLOCKS - ROTATED_CLOCKS - INTAKE_CLOCKS;
reg [13:0] grid_ticks = 0;
reg [14:0] held_aim = 0;
reg [2*WEIGHT_BITS-1:0] held_weight = 0;
reg [7:0] age = 1;
always @(posedge clk) begin
  age <= start ? 1 : age + !(&age);
  if (start) {held_aim, held_weight} <= {aim_ticks, weight};
  if (start) grid_ticks <= packet_origin + 65536 - {first_clock, 9'd0};
end
wire [14:0] wanted_ticks = grid_ticks + held_aim + 63;
wire [8:0] tap = wanted_ticks[14:6];
wire [15:0] read_ticks = 64 * tap - grid_ticks;
`DELAY(128, last_samples, samples, 1)
`DEFINE(dut.edge_0.product.a, age >= 3, last_samples[16*tap[2:0]+:16])
`DEFINE(dut.edge_0.product.b, 1, held_weight)

// The core shows the polarity of the pulse in beat b at age b + 3. Its sample is here at age
// b + 2 + tap / 8, is chosen a clock later, and then has its product.
reg [69:0] valids = 0, negatives = 0;
always @(posedge clk) {valids, negatives} <= {valids[68:0], sts_valid, negatives[68:0], sts_negative};
wire [6:0] wait_clocks = tap[8:3] + PRODUCT_CLOCKS;
wire counting = age > wait_clocks && valids[wait_clocks-7'd1], negative = negatives[wait_clocks-7'd1];

// In units of 1/32. The core gives at most 2^17 polarities, so nothing wraps.
reg signed [21:0] score = 0;
reg [17:0] pulses = 0, crossing_pulses = 0;
reg accepted = 0;
wire signed [39:0] scaled_score = score * (40'sd1 << CLAMP_BITS), needed = {thresholds[31:0], 5'd0};
always @(posedge clk) begin
  if (counting) pulses <= pulses + 1;
  if (counting) score <= score + (($signed(product) < 0) == negative ? 8 : -8) - 1;
  if (!accepted) {accepted, crossing_pulses} <= {pulses[4:0] == 0 && scaled_score >= needed, pulses};
  if (start) {score, pulses, accepted} <= 0;
end
`DEFINE(dut.stamp.edge_accept, 1, accepted)
`DEFINE(dut.stamp.edge_pulses, accepted, crossing_pulses)
`DEFINE(dut.stamp.edge_read_ticks, age >= 3, read_ticks)
