// While a packet runs, each block sees the settings that were at the ports when it started.
module harness (input wire clk);
  `include "packet.vh"

  `CLAIM(layout_holds, !busy || dut.sequencer.frozen_bprf == packet_bprf
    && dut.sequencer.frozen_length == 5'd1 << legal_code
    && {dut.lanes_LANE.accumulator.kilopulses, 10'd0} == packet_pulses)
  `CLAIM(tap_holds, !busy || packet_offset == {1'b0, dut.lanes_LANE.selector.delay_beats, 3'd0}
    + {dut.lanes_LANE.selector.extra_beat, dut.lanes_LANE.selector.phase})
  `CLAIM(weight_holds, !busy || dut.lanes_LANE.projector.weight == packet_weight)
  `CLAIM(shift_holds, !busy || dut.lanes_LANE.clamp.shift == packet_shift)
  `CLAIM(threshold_holds, !busy || !legal || dut.lanes_LANE.comparator.threshold == packet_threshold
    && dut.lanes_LANE.comparator.energy_shift == packet_energy_shift)

  reg was_busy = 0, was_generating = 0;
  reg [127:0] key_before = 0, v_before = 0;
  wire [127:0] frozen_v = {dut.sts.aes.plaintext[127:32], dut.sts.store.frozen_counter};
  always @(posedge clk) begin
    was_busy <= busy;
    was_generating <= dut.sts.busy;
    key_before <= dut.sts.aes.key;
    v_before <= frozen_v;
  end
  `CLAIM(key_and_v_hold, !was_generating || dut.sts.aes.key == key_before && frozen_v == v_before)

  `ifdef HAS_TAPS
    `CLAIM(single_taps_hold, !busy || !dut.lanes_LANE.canceller_0.banks_0.odd_taps.shift
      && !dut.lanes_LANE.canceller_0.banks_1.odd_taps.shift)
  `endif
  `ifdef HAS_PAIRS
    wire [4*PAIRS*(CANCEL_BITS+1)-1:0] pairs =
      {dut.lanes_LANE.canceller_0.sums_1.pairs, dut.lanes_LANE.canceller_0.sums_0.pairs};
    reg [4*PAIRS*(CANCEL_BITS+1)-1:0] pairs_before = 0;
    always @(posedge clk) pairs_before <= pairs;
    `CLAIM(tap_pairs_hold, !(busy || was_busy) || pairs == pairs_before)
  `endif

  `COVER(settings_change_in_a_packet, busy && weight[2*WEIGHT_BITS*LANE+:2*WEIGHT_BITS] != packet_weight)
  `COVER(a_tap_is_written_in_a_packet, busy && cancel_write[2*LANE])
  `COVER(the_key_is_written_in_a_packet, dut.sts.busy && key_load != 0)
endmodule
