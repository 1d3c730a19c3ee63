// Part @ of the canceller, while its taps are the pinned ones.
`LEMMA(written_@_#, dut.lanes_LANE.canceller_0.banks_@.stores_0.words[#] == written_@[#*CANCEL_BITS+:CANCEL_BITS]) // each of TAPS
`LEMMA(copied_@_#, dut.lanes_LANE.canceller_0.banks_@.stores_1.words[#] == written_@[#*CANCEL_BITS+:CANCEL_BITS]) // each of TAPS
wire pinned_@ = pinned_taps_@ == (busy ? taps_@ : written_@);

// `from` sums the echoes of tap z and later. `upto` is tap z's entry and `before` its parent's, and
// `chained` is what partial sum g should be: those three take a table's first polarity as +1.
wire signed [WIDE-1:0] from_@ [0:TAPS], before_@ [0:TAPS-1], upto_@ [0:TAPS-1], whole_@ [0:TABLES-1], chained_@ [0:TABLES];
assign from_@[TAPS] = 0, chained_@[TABLES] = pinned_earlier < TAPS ? 0 : c_@[TAPS-1];
assign from_@[#] = from_@[#+1] + echo_@[#]; // each of TAPS
assign before_@[#] = # % 5 == 0 ? 0 : upto_@[# == 0 ? 0 : # - 1]; // each of TAPS
assign upto_@[#] = pinned_earlier <= # ? before_@[#] : opposite[#] ? before_@[#] - c_@[#] : before_@[#] + c_@[#]; // each of TAPS
assign whole_@[#] = TAPS == 1 ? 0 : upto_@[TAPS == 1 ? 0 : `PAST(#) - 1]; // each of TABLES
assign chained_@[#] = pinned_positives[5*#] != pinned_positives[`PAST(#)] ? whole_@[#] - chained_@[#+1] : whole_@[#] + chained_@[#+1]; // each of TABLES

// Facts about the pinned constants alone, each a small step from the one before.
`define LATE(g) (TABLES - 1 - g)
`define WITHIN(value, taps) (value >= -HALF_RANGE * (taps) && value < HALF_RANGE * (taps))
`LEMMA(one_by_one_@_#, echoes_@[ODD_TAPS-1-#] == from_@[2*(ODD_TAPS-1-#)]) // each of ODD_TAPS
`LEMMA(entry_range_@_#, `WITHIN(upto_@[#], # % 5 + 1) && (pinned_earlier > `FIRST(#) || upto_@[#] == 0)) // each of TABLED_TAPS
`LEMMA(regrouped_@_#, from_@[`FIRST(#)] == `TIMES(`FIRST(#), upto_@[#]) + from_@[#+1]) // each of TABLED_TAPS
`LEMMA(chain_range_@_#, `WITHIN(chained_@[`LATE(#)], TAPS - 5 * `LATE(#)) && (pinned_earlier > 5 * `LATE(#) || chained_@[`LATE(#)] == 0)) // each of TABLES
`LEMMA(chained_@_#, from_@[5*`LATE(#)] == `TIMES(5 * `LATE(#), chained_@[`LATE(#)])) // each of TABLES

// A load shifts each tap to its table, reads the parent, sums, and writes the entry.
wire [TABLES*CANCEL_BITS-1:0] next_taps_@ = dut.lanes_LANE.canceller_0.banks_@.next_taps;
wire signed [ENTRY_BITS-1:0] read_@ [0:TABLES-1];
wire signed [CANCEL_BITS-1:0] next_tap_@ [0:TABLES-1];
wire [TAPS-1:0] needed_@ = pinned_@ ? pinned_known : 0;
assign read_@[#] = table_echoes[#][@*ENTRY_BITS+:ENTRY_BITS]; // each of TABLES
assign next_tap_@[#] = next_taps_@[#*CANCEL_BITS+:CANCEL_BITS]; // each of TABLES
`LEMMA(shifted_@_#, !pinned_@ || step + # / 5 % 7 < first_step[#] || step >= first_step[#] + (1 << # % 5) || next_tap_@[shifted_to[#]] == c_@[#]) // each of TABLED_TAPS
`LEMMA(parent_@_#, !needed_@[#] || step != sum_step[#] || read_@[#/5] == before_@[#] && opposed[#/5] == opposite[#]) // each of TABLED_TAPS
`LEMMA(summed_@_#, !needed_@[#] || step != sum_step[#] + 1 || partials[#/5*2+@] == upto_@[#]) // each of TABLED_TAPS
`LEMMA(last_tap_@, !pinned_@ || step < 64 || $signed(dut.lanes_LANE.canceller_0.banks_@.last_tap) == c_@[TAPS-1])

// In a packet, table g has just been read for the pinned pulse, or sum g holds its share of it.
wire [TABLES-1:0] will_read_@, will_hold_@;
assign will_read_@[#] = busy && was_busy && pinned_@ && pulse && `AHEAD(#, #); // each of TABLES
assign will_hold_@[#] = busy && was_busy && pinned_@ && # > 0 && `AHEAD(#, # - 1); // each of TABLES
`DELAY(TABLES, just_read_@, will_read_@, 1)
`DELAY(TABLES, holding_@, will_hold_@, 1)
wire [TABLES:0] has_operand_@ = {$signed(dut.lanes_LANE.canceller_0.sums_@.last_echo) == chained_@[TABLES], holding_@};
`LEMMA(read_@_#, !just_read_@[#] || advance && !filling && has_operand_@[#+1] && read_@[#] == whole_@[#] && opposed[#] == (pinned_positives[5*#] != pinned_positives[`PAST(#)])) // each of TABLES
`LEMMA(moving_@_#, !will_hold_@[#] || (clear ? pinned_earlier <= 5 * # : advance ? just_read_@[#] : holding_@[#])) // each of TABLES
`LEMMA(partial_@_#, !holding_@[#] || partials[2*#+@] == chained_@[#]) // each of TABLES

wire signed [WIDE-1:0] waiting_@_# = $signed(dut.lanes_LANE.canceller_0.sums_@.waiting_#); // each of 2
`LEMMA(sample_@_#, !(due[#+1] && pins_held_@_line[#]) || dut.lanes_LANE.canceller_0.newest_delay.stages[#] == pinned_positives[0] && expected_d_@_line[#*WIDE+:WIDE] == (waiting_@_# << CANCEL_FRAC_BITS) - echoes_@[0]) // each of 2
`LEMMA(first_table_@, !(due[1] && pins_held_@_line[0]) || just_read_@[0])
`LEMMA(first_sum_@, !(due[2] && pins_held_@_line[1]) || partials[@] == chained_@[0])
