// While a packet runs, each block sees the settings that were at the ports when it started.
`include "lane.vh"
`ABSTRACT(sts_ready)
`ABSTRACT(p)

wire legal = packet_threshold <= 131072 * LIMIT;
`CLAIM(layout_holds, !busy || dut.sequencer.frozen_bprf == packet_bprf
  && dut.sequencer.frozen_length == 5'd1 << legal_code
  && {dut.lanes_LANE.accumulator.kilopulses, 10'd0} == packet_pulses)
`CLAIM(tap_holds, !busy || packet_offset == {1'b0, dut.lanes_LANE.selector.delay_beats, 3'd0}
  + {dut.lanes_LANE.selector.extra_beat, dut.lanes_LANE.selector.phase})
`CLAIM(weight_holds, !busy || w == packet_weight)
`CLAIM(shift_holds, !busy || dut.lanes_LANE.clamp.shift == packet_shift)
`CLAIM(threshold_holds, !busy || !legal || dut.lanes_LANE.comparator.threshold == packet_threshold
  && dut.lanes_LANE.comparator.energy_shift == packet_energy_shift)

`COVER(settings_change_in_a_packet, busy && weight[2*WEIGHT_BITS*LANE+:2*WEIGHT_BITS] != packet_weight)
