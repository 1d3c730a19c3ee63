// A lane accepts a packet that had no fault, if its sums meet the rule: at the end, or in a
// sequential core after any 32nd pulse.
wire signed [49:0] margin = lane_metric - $signed({1'b0, packet_threshold});
function meets_rule(input signed [49:0] margin, input [31:0] energy);
  meets_rule = ENERGY_RULE ? margin <<< packet_energy_shift >= $signed({1'b0, energy}) : margin >= 0;
endfunction
wire clears = meets_rule(margin, lane_energy);

`ifdef HAS_SEQUENTIAL
  // The count of pulses at the first test that passed, or 0.
  reg [17:0] crossing = 0;
  always @(posedge clk)
    if (!busy) crossing <= 0;
    else if (crossing == 0 && summed[4:0] == 0 && clears) crossing <= summed;
  wire passed = crossing != 0;
`else
  wire passed = clears;
`endif

wire accepting = cause == 0 && verdict_due && passed;
reg expected_accept = 0;
always @(posedge clk) if (live || rst) expected_accept <= accepting;
`DEFINE(accept, 1, expected_accept, accept[LANE])

`ifdef HAS_SEQUENTIAL
  reg [17:0] expected_accept_pulses = 0;
  always @(posedge clk) if (live || rst) expected_accept_pulses <= accepting ? crossing : 0;
  `DEFINE(accept_pulses, 1, expected_accept_pulses, accept_pulses[ACCEPT_PULSES_BITS*LANE+:ACCEPT_PULSES_BITS])
`endif
