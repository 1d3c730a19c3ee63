// From the end of the SFD to the resampler's position and the packet's origin, for any search,
// tracker and oscillator.
`ANY_BLOCK(dut.planner, dut.core, dut.attempt, dut.stamp, dut.fold_delay, dut.long_delay, dut.core_delay,
  dut.edge_delay_0, dut.edge_0, dut.down_converter_0.filters_0,
  dut.front.codes, dut.front.search, dut.front.gain, dut.front.oscillator, dut.front.rotator,
  dut.front.resampler, dut.front.rake, dut.front.tracker, dut.front.drift.ratios)
`include "receiver_traffic.vh"
`STEER(dut.planner.due, 0)
`STEER(dut.front.codes.short_code, drawn[1])
`STEER(dut.front.search.cuts_in, `ONE_IN(256))
`STEER(dut.front.tracker.sfd, `ONE_IN(16))
`STEER(dut.front.tracker.read, `ONE_IN(16))
`STEER(dut.front.tracker.incoherent, 0)
`STEER(dut.front.drift.product, ANY)
`include "commands.vh"
`include "coast.vh"
`DEPTH(COAST_DEPTH)

wire [31:0] slack = count + 1 << 17;
localparam END_CLOCKS = STS_COUNT + 64;
`LEMMA(counted, was_coasting == (count != 0) && (!coasting || dut.front.acquisition.clocks == count))
`LEMMA(frozen, !coasting || dut.front.acquisition.frozen == (count >= 2))
`LEMMA(reading, dut.front.acquisition.at_sts == (count == READ_COUNT))
`LEMMA(no_lock_at_once, !was_coasting || front_state != 2 && !dut.front.acquisition.chosen)
`LEMMA(free, !coasting || !dut.front.acquisition.free || count > FOUND_COUNT + HOLD_CLOCKS)
`LEMMA(near, !coasting || count > READ_COUNT || position + slack >= 64 << 23 && position <= (192 << 23) + slack)
`LEMMA(heard, heard_clocks <= HORIZON_CLOCKS && (front_state != 2 || heard_clocks == HORIZON_CLOCKS)
  && (front_state != 1 || heard_clocks == HORIZON_CLOCKS || heard_clocks >= dut.front.acquisition.clocks))
`LEMMA(same_layout, !coasting || was_stopping || layout == last_layout)
`LEMMA(span, !coasting || was_stopping || layout[4:2] > 4
  || {dut.front.acquisition.span_units, 7'd0} == span_beats(layout[4:2], layout[1:0]))
`LEMMA(ends, !coasting || was_stopping || count <= {dut.front.acquisition.span_units, END_CLOCKS[6:0]}
  && dut.front.acquisition.ending == (count == {dut.front.acquisition.span_units, END_CLOCKS[6:0]}))

`COVER(a_packet_is_found, found && !spoiled)
`COVER(a_packet_is_spoiled, coasting && spoiled)
`COVER(a_coast_runs_to_its_end, has_ended && !spoiled)
`COVER(another_packet_cuts_in, has_ended && front_state == 1)
