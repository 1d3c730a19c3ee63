// The comparator's subtracter, `step` clocks into a test of `tested_margin` and `tested_energy`.
localparam LOW_BITS = $clog2(131072 * LIMIT + 1) + 1, ENERGY_BITS = $clog2(131072 * LIMIT * LIMIT + 1);
localparam KEPT_BITS = ENERGY_BITS > LOW_BITS ? ENERGY_BITS : LOW_BITS + 1;
wire [3:0] doublings = step > packet_energy_shift ? packet_energy_shift : step - 1;
wire [63:0] doubled = {32'd0, tested_margin[LOW_BITS-1:0]} << doublings;
wire [LOW_BITS-1:0] all_ones = ~0, less_threshold = ~packet_threshold;
wire testing = sound && step != 0;

`LEMMA(operation, !busy || dut.lanes_LANE.comparator.operation == (step == 0 ? (!was_busy ? 0 : second_clock ? 1 : 2)
  : step < 16 ? 3 : step - 16))
`LEMMA(nothing_to_test_yet, !busy || was_busy && !second_clock || step == 0 && summed <= 1)
`LEMMA(subtracter_cleared, !busy || dut.lanes_LANE.comparator.operation != 1 || dut.lanes_LANE.comparator.low == all_ones)
`LEMMA(threshold_taken, !sound || dut.lanes_LANE.comparator.operation != 2 || dut.lanes_LANE.comparator.low == less_threshold)
`LEMMA(doubling, !testing || step > 15 || dut.lanes_LANE.comparator.doubling == (step <= packet_energy_shift))
`LEMMA(margin_doubled, !testing || step > 16 || {dut.lanes_LANE.comparator.huge, dut.lanes_LANE.comparator.high,
  dut.lanes_LANE.comparator.low} == {doubled >> KEPT_BITS != 0, doubled[KEPT_BITS-1:0]})
`LEMMA(margin_sign, !testing || tested_margin >= -(1 << LOW_BITS) && tested_margin < 1 << LOW_BITS - 1
  && (dut.lanes_LANE.comparator.short || step == 1 && tested_margin[LOW_BITS-1]) == (tested_margin < 0))
`LEMMA(energy_held, !testing || dut.lanes_LANE.comparator.tested_energy == tested_energy)
