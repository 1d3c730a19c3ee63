// Part @ of the canceller, while its taps are the pinned ones.
`LEMMA(written_@_#, dut.lanes_LANE.canceller_0.banks_@.written.words[#] == written_@[#*CANCEL_BITS+:CANCEL_BITS]) // each of TAPS

// The bank reads a tap a clock, last first. It shifts in a word of `pairs` on each clock, and an odd
// tap on every second, so each lies short of its place by the shifts that are still pending.
wire pinned_@ = pinned_taps_@ == (busy ? taps_@ : written_@);
wire [6:0] pending_@ = busy ? 7'd0 : TAP_LOAD_CLOCKS - dut.control.load_step;
`LEMMA(read_@_#, !pinned_@ || pending_@ != # + 2 || $signed(dut.lanes_LANE.canceller_0.banks_@.recent_0) == c_@[#]) // each of TAPS

genvar i_@;
wire [ODD_TAPS-1:0] odd_bits_@_#; // each of CANCEL_BITS
for (i_@ = 0; i_@ < ODD_TAPS; i_@ = i_@ + 1) begin : odd_@
  assign odd_bits_@_#[i_@] = c_@[2*i_@][#]; // each of CANCEL_BITS
end
`LEMMA(odd_taps_@_#, !pinned_@ || `PLACED(ODD_TAPS, dut.lanes_LANE.canceller_0.banks_@.odd_taps.column_#, odd_bits_@_#, pending_@[6:1])) // each of CANCEL_BITS

// The tap, if any, that lacks the other half of its pair.
wire signed [WIDE-1:0] singles_@ [0:ODD_TAPS];
assign singles_@[ODD_TAPS] = 0;
assign singles_@[#] = pinned_earlier == 2 * # + 1 ? echo_@[2*#] : singles_@[#+1]; // each of ODD_TAPS

// Entry g sums the echoes of pairs g and later, leaving out that tap.
wire signed [WIDE-1:0] paired_@ [0:PAIRS];
assign paired_@[PAIRS] = 0;
`ifdef HAS_PAIRS
  `LEMMA(read_1_@_#, !pinned_@ || pending_@ != # + 1 || $signed(dut.lanes_LANE.canceller_0.banks_@.recent_1) == c_@[#]) // each of TAPS
  `LEMMA(read_2_@_#, !pinned_@ || pending_@ != # || # == 0 || $signed(dut.lanes_LANE.canceller_0.banks_@.recent_2) == c_@[#]) // each of TAPS
  wire [CANCEL_BITS:0] words_@ [0:2*PAIRS-1];
  assign words_@[2*#] = c_@[2*#] - c_@[2*#+1], words_@[2*#+1] = c_@[2*#] + c_@[2*#+1]; // each of PAIRS
  wire [2*PAIRS*(CANCEL_BITS+1)-1:0] pairs_@ = dut.lanes_LANE.canceller_0.banks_@.pairs;
  wire [2*PAIRS-1:0] word_bits_@_#, pair_bits_@_#; // each of WORD_BITS
  for (i_@ = 0; i_@ < 2 * PAIRS; i_@ = i_@ + 1) begin : transposed_@
    assign word_bits_@_#[i_@] = words_@[i_@][#], pair_bits_@_#[i_@] = pairs_@[i_@*WORD_BITS+#]; // each of WORD_BITS
  end
  `LEMMA(pairs_@_#, !pinned_@ || `PLACED(2 * PAIRS, pair_bits_@_#, word_bits_@_#, pending_@)) // each of WORD_BITS

  // Facts about the pinned constants alone, last pair first, each a small step from the one before.
  `define G(count) (PAIRS - 1 - count)
  wire signed [WIDE-1:0] pair_@ [0:PAIRS-1], word_@ [0:PAIRS-1], biased_@ [0:PAIRS-1];
  assign pair_@[#] = pinned_earlier < 2 * # + 2 ? 0 : two_echoes_@[#]; // each of PAIRS
  assign paired_@[#] = paired_@[#+1] + pair_@[#]; // each of PAIRS
  assign biased_@[#] = PAIR_BIAS * (PAIRS - #) - paired_@[#]; // each of PAIRS
  assign word_@[#] = $signed(pinned_positives[2*#] == pinned_positives[2*#+1] ? words_@[2*#+1] : words_@[2*#]); // each of PAIRS
  `LEMMA(one_word_@_#, pinned_earlier < 2 * # + 2 || pair_@[#] == (pinned_positives[2*#] ? word_@[#] : -word_@[#])) // each of PAIRS
  `LEMMA(pair_range_@_#, pair_@[#] >= -PAIR_BIAS && pair_@[#] <= PAIR_BIAS) // each of PAIRS
  `LEMMA(paired_range_@_#, paired_@[`G(#)] >= -PAIR_BIAS * (# + 1) && paired_@[`G(#)] <= PAIR_BIAS * (# + 1)) // each of PAIRS
  `LEMMA(no_history_@_#, pinned_earlier > 2 * `G(#) + 1 || paired_@[`G(#)] == 0 && echoes_@[`G(#)] == singles_@[`G(#)]) // each of PAIRS
  `LEMMA(regrouped_@_#, pinned_earlier > TAPS || echoes_@[`G(#)] == paired_@[`G(#)] + singles_@[`G(#)]) // each of PAIRS

  // Pair g works g pulses ahead, so its sum is the pinned one if the history is on its way there.
  `LEMMA(partial_@_#, !(busy && was_busy && pinned_@ && earlier > # && `AHEAD(#)) || dut.lanes_LANE.canceller_0.sums_@.partial_# == biased_@[#]) // each of PAIRS
  `LEMMA(first_pair_@, !(due[1] && pins_held_@_line[0]) || dut.lanes_LANE.canceller_0.sums_@.partial_0 == biased_@[0])
`endif

wire signed [WIDE-1:0] single_tap_@ = $signed(dut.lanes_LANE.canceller_0.sums_@.single_tap);
wire signed [WIDE-1:0] held_sample_@ = $signed(dut.lanes_LANE.canceller_0.sums_@.held_sample);
`LEMMA(pinned_reach_@, !(due[1] && pins_held_@_line[0] || due[2] && pins_held_@_line[1]) || pinned_earlier <= TAPS)
`LEMMA(single_@, !(due[1] && pins_held_@_line[0])
  || singles_@[0] == (dut.lanes_LANE.canceller_0.sums_@.single_was_positive ? single_tap_@ : -single_tap_@))
`LEMMA(sample_@, !(due[1] && pins_held_@_line[0]) || expected_d_@_line[0+:WIDE] == (held_sample_@ << CANCEL_FRAC_BITS) - echoes_@[0])
wire [WIDE-1:0] correction_@ = PAIR_BIAS / 2 * (2 * PAIRS + 1) - echoes_@[0];
`LEMMA(correction_@, !(due[2] && pins_held_@_line[1]) || dut.lanes_LANE.canceller_0.sums_@.correction == correction_@)
wire signed [WIDE-1:0] scaled_sample_@ = $signed(dut.lanes_LANE.canceller_0.sums_@.biased_sample ^ PAIR_BIAS[CANCEL_BITS:1]);
`LEMMA(scaled_sample_@, !(due[2] && pins_held_@_line[1]) || expected_d_@_line[WIDE+:WIDE] == scaled_sample_@ - echoes_@[0])
