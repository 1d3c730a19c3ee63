// The fold and the core get the front end's stream a fixed time later, and each beat keeps its mark.
// Any one beat is followed.
`LINK(samples, dut.front.samples)
`LINK(spoiled, dut.front.spoiled)

`FREE(1, any_choice)
reg [11:0] age = 0;
reg [128:0] followed = 0;
wire choosing = age == 0 && (guided ? `ONE_IN(64) : any_choice);
always @(posedge clk) begin
  if (choosing) followed <= {spoiled, samples};
  if (choosing || age != 0) age <= age + 1;
end

// The core's samples have their value at the top.
wire [16*SAMPLE_BITS-1:0] scaled;
assign scaled[SAMPLE_BITS*#+:SAMPLE_BITS] = {followed[8*#+:8], {SAMPLE_BITS{1'b0}}} >> 8; // each of 16
`DEFINE(dut.planner.samples, age == FOLD_DELAY_CLOCKS, followed[127:0])
`DEFINE(dut.core.samples, age == CORE_DELAY_CLOCKS, scaled)
`DEFINE(dut.attempt.spoiled, age == CORE_DELAY_CLOCKS, followed[128])

// An edge lane gets the rotator's beats, which no interpolator has touched.
`ifdef HAS_EDGE
  `LINK(rotated, dut.front.rotated)
  reg [127:0] followed_rotated = 0;
  always @(posedge clk) if (choosing) followed_rotated <= rotated;
  `DEFINE(dut.edge_0.samples, age == EDGE_DELAY_CLOCKS, followed_rotated)
`endif
