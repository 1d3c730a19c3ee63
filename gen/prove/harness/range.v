// From the product to the sums at the ports.
`include "lane.vh"
`ABSTRACT(sts_ready)
`ABSTRACT(p)
`include "sums.vh"
`include "drain.vh"

`CLAIM(x_within_limit, -LIMIT <= wide_x && wide_x <= LIMIT)

wire [SUM_DUE:1] lane_pulses = {dut.lanes_LANE.accumulator.term_valid, dut.lanes_LANE.pulse_delay.stages};
`LEMMA(lane_drains_#, idle_clocks < 37 + # || !lane_pulses[1+#]) // each of PIPELINE_CLOCKS
`LEMMA(lane_due, !busy || lane_pulses == due)
`LEMMA(lane_polarities, dut.lanes_LANE.negative_delay.stages == due_negative[X_DUE:1])
`LEMMA(shift_frozen, !busy || dut.lanes_LANE.clamp.shift == packet_shift)
`LEMMA(at_most_n, count <= packet_pulses)

// Powers of two just above S and S^2 keep multipliers out of the proof.
wire signed [39:0] metric_bound = {22'd0, count} << $clog2(LIMIT + 1);
wire [39:0] energy_bound = {22'd0, count} << $clog2(LIMIT * LIMIT + 1);
`LEMMA(empty, count != 0 || exact_metric == 0 && exact_energy == 0)
`LEMMA(metric_bounded, count == 0 || -metric_bound < exact_metric && exact_metric < metric_bound)
`LEMMA(energy_bounded, count == 0 || exact_energy < energy_bound)

`COVER(x_reaches_the_limit, due[X_DUE] && (wide_x == LIMIT || wide_x == -LIMIT))
`COVER(a_whole_packet_is_summed, done && fault == 0)
