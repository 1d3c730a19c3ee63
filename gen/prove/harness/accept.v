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

// The energy after some clocks of halving, over a bit that is set if any 1 was lost.
function [32:0] scaled(input [31:0] energy, input [4:0] clocks);
  reg [3:0] halvings;
  begin
    halvings = clocks > packet_energy_shift ? packet_energy_shift : clocks - 1;
    scaled = {energy >> halvings, energy >> halvings << halvings != energy};
  end
endfunction
`ifdef HAS_SEQUENTIAL
  `include "sequential.vh"
`else
  `ifdef HAS_ENERGY_RULE
    `LEMMA(energy_scaled, !deciding || dut.lanes_LANE.comparator.scaled_energy == scaled(lane_energy, full_clocks))
  `endif
`endif

`COVER(a_packet_is_accepted, accept[LANE])
`COVER(a_packet_is_rejected, done && fault == 0 && !accept[LANE])
`COVER(a_packet_loses_samples, done && fault == FAULT_SAMPLES_LOST)
