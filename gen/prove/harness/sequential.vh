// Each test runs on a copy of the sums, and ends before the next is due.
wire [4:0] step = dut.lanes_LANE.crossing_0.step;
wire test_due = summed[5] != dut.lanes_LANE.crossing_0.interval_bit;
wire has_passed = dut.lanes_LANE.crossing_0.passed;
wire [17:0] tested_pulses = {dut.lanes_LANE.crossing_0.tests, 5'd0};
reg signed [49:0] tested_margin = 0;
reg [31:0] tested_energy = 0;
always @(posedge clk) if (step == 0) {tested_margin, tested_energy} <= {margin, lane_energy};
wire tested_clears = meets_rule(tested_margin, tested_energy);

`LEMMA(tests_begin, !busy || !test_due || summed[4:0] == 0 && summed != 0 && step == 0)
`LEMMA(tests_end, !busy || step == 0 || step <= VERDICT_CLOCKS && summed[4:0] <= step && summed >= 32)
`LEMMA(tested_once, !busy || summed[4:0] != 0 || summed == 0 || test_due || crossing != 0 || !clears)
`LEMMA(first_crossing, !sound || crossing == (has_passed || step != 0 && tested_clears ? tested_pulses : 0))
`LEMMA(test_number, !busy || (has_passed ? tested_pulses != 0 : step == 0 || tested_pulses[17:5] == summed[17:5]))
`LEMMA(last_test, !deciding || !test_due && (step == 0 || step >= full_clocks))
