// From the sums, and the flags at the ports, to the verdict.
`include "lane.vh"
`ABSTRACT(sts_ready)
`ABSTRACT(p)
`include "control.vh"
`include "verdict.vh"

// Nothing has gone wrong from the start to the verdict.
reg clean = 0;
always @(posedge clk) begin
  if (starting) clean <= !busy && ready && armed;
  if (rst || live && (lost || halt || key_wipe)) clean <= 0;
end
`CLAIM(accept_needs_n_pulses, !accept[LANE] || summed == packet_pulses)
`CLAIM(accept_needs_no_fault, !accept[LANE] || clean && !illegal && fault == 0 && !busy)

wire deciding = busy && full_clocks != 0;
`LEMMA(at_most_n, summed <= packet_pulses)
`LEMMA(loading, dut.control.load_step + load_wait == TAP_LOAD_CLOCKS)
`LEMMA(running_clean, !busy || clean)
`LEMMA(illegal_is_noticed, !busy || dut.control.illegal == illegal && !(illegal && was_busy))
`LEMMA(legal_threshold, !busy || illegal || packet_threshold >= 1 && packet_threshold <= 131072 * LIMIT)
`LEMMA(first_clock, !busy || was_busy || summed == 0 && lane_metric == 0 && lane_energy == 0)
`LEMMA(threshold_frozen, !busy || illegal || dut.lanes_LANE.comparator.threshold == packet_threshold
  && dut.lanes_LANE.comparator.energy_shift == packet_energy_shift)
`LEMMA(verdict_clock, !busy || dut.control.verdict_clock == full_clocks && full_clocks <= VERDICT_CLOCKS)
`LEMMA(full_while_deciding, !deciding || &lanes_full && summed == packet_pulses)

wire sound = busy && !illegal;
`DELAY(1, second_clock, busy && !was_busy, 1)
`ifdef HAS_SEQUENTIAL
  `include "sequential.vh"
`else
  wire [4:0] step = full_clocks;
  wire signed [49:0] tested_margin = margin;
  wire [31:0] tested_energy = lane_energy;
`endif
`ifdef HAS_ENERGY_RULE
  `include "margin.vh"

  // The comparator of earlier releases halves the energy, over a bit that is set if any 1 was lost.
  wire [32:0] halved = {tested_energy >> doublings, tested_energy >> doublings << doublings != tested_energy};
  `LEMMA(margin_held, !testing || $signed(dut.lanes_LANE.comparator.margin) == tested_margin)
  `LEMMA(energy_scaled, !testing || dut.lanes_LANE.comparator.scaled_energy == halved)
`endif

`COVER(a_packet_is_accepted, accept[LANE])
`COVER(a_packet_is_rejected, done && fault == 0 && !accept[LANE])
`COVER(a_packet_loses_samples, done && fault == FAULT_SAMPLES_LOST)
