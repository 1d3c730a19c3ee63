// Two cores get the same inputs but any two STS. Their x agree until after the first pulse whose
// polarities differ, so x[n] depends on no s[m] with m >= n.
`include "core_traffic.vh"
`TWIN()

`FREE(1, dut_bit)
`FREE(1, other_bit)
wire twin_bit = guided ? dut_bit ^ `ONE_IN(128) : other_bit;
`CUT(dut.sts.negative, dut_bit)
`CUT(twin.sts.negative, twin_bit)

// The products are any values, but equal a fixed time after equal operands (see forgetting.v).
`FREE(64, dut_product)
`FREE(64, other_product)
reg [WEIGHT_CLOCKS:1] same_residual = ~0, same_weight = ~0;
always @(posedge clk) begin
  same_residual <= {same_residual, dut.lanes_LANE.projector.residual == twin.lanes_LANE.projector.residual};
  same_weight <= {same_weight, dut.lanes_LANE.projector.weight == twin.lanes_LANE.projector.weight};
end
wire [63:0] twin_product = same_residual[WEIGHT_CLOCKS] && &same_weight ? dut_product : other_product;
`CUT(dut.lanes_LANE.projector.product, dut_product)
`CUT(twin.lanes_LANE.projector.product, twin_product)

wire pulse = dut.lanes_LANE.accumulator.pulse;
wire polarities_differ = dut.lanes_LANE.accumulator.negative != twin.lanes_LANE.accumulator.negative;
wire same_x = dut.lanes_LANE.accumulator.clamped == twin.lanes_LANE.accumulator.clamped;
reg apart = 0;
always @(posedge clk) if (pulse && polarities_differ) apart <= 1;

`CLAIM(x_ignores_its_own_and_later_bits, apart || same_x && pulse == twin.lanes_LANE.accumulator.pulse)

`MAY_DIFFER("line.column_1 selector.beat_before selector.negative negative_delay* history*")
`MAY_DIFFER("partial_* tables_* opposed newest_delay* single_was_positive correction residual projector.* clamp.*")
`MAY_DIFFER("accumulator.term term_negative accumulator.square metric energy_sum comparator.* control.accept")
`MAY_DIFFER("crossing_0.passed crossing_0.tests")
`MAY_DIFFER("sts.store.* sts.aes.schedule.* aes.state_* aes.sbox_input aes.substituted aes.own_half aes.other_half")
`MAY_DIFFER("aes.upper_plaintext aes.lower_plaintext sts.queue.* sts.half_word sts.negative")
`LEMMA(same_keyed, dut.sts.store.key_bytes_loaded == twin.sts.store.key_bytes_loaded)
`LEMMA(same_timing_#, ((dut.lanes_#.selector.beat_before ^ twin.lanes_#.selector.beat_before) & 5) == 0) // each of LANES

// The same event, seen earlier at the canceller's input.
localparam X_DUE = CANCELLER_CLOCKS + WEIGHT_CLOCKS + CLAMP_CLOCKS;
reg [X_DUE:0] apart_early = 0;
always @(posedge clk) apart_early <= {apart_early, apart_early[0]
  || dut.lanes_LANE.selector.pulse && dut.lanes_LANE.selector.negative != twin.lanes_LANE.selector.negative};
`LEMMA(apart_follows, apart == apart_early[X_DUE])
wire [X_DUE-1:0] differing = dut.lanes_LANE.pulse_delay.stages
  & (dut.lanes_LANE.negative_delay.stages ^ twin.lanes_LANE.negative_delay.stages);
`LEMMA(apart_travels, apart_early[X_DUE-1:0] == (apart_early[X_DUE:1] | differing))
`LEMMA(same_operands, &same_weight && &(same_residual | apart_early[CANCELLER_CLOCKS+1+:WEIGHT_CLOCKS])
  && (apart_early[CANCELLER_CLOCKS] || dut.lanes_LANE.projector.residual == twin.lanes_LANE.projector.residual))
`LEMMA(same_history, apart_early[0] || dut.lanes_LANE.canceller_0.history == twin.lanes_LANE.canceller_0.history)
`ifdef HAS_PAIRED_TAPS
  `LEMMA(same_long_history, apart_early[0] || dut.lanes_LANE.canceller_0.long_history.column_0
    == twin.lanes_LANE.canceller_0.long_history.column_0)
  `LEMMA(same_re_#, apart_early[1] || dut.lanes_LANE.canceller_0.sums_0.partial_# == twin.lanes_LANE.canceller_0.sums_0.partial_#) // each of PAIRS
  `LEMMA(same_im_#, apart_early[1] || dut.lanes_LANE.canceller_0.sums_1.partial_# == twin.lanes_LANE.canceller_0.sums_1.partial_#) // each of PAIRS
`else
  `include "same_table.vh" // each of TABLES
`endif

`COVER(the_polarities_differ, !apart && pulse && polarities_differ && busy)
`ifdef HAS_TAPS
  `COVER(later_pulses_do_differ, pulse && !same_x)
`endif
