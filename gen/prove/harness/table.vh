// Table @ of the canceller, and the sums that it feeds.
assign table_echoes[@] = dut.lanes_LANE.canceller_0.tables_@.echo;
assign partials[2*@+#] = $signed(dut.lanes_LANE.canceller_0.sums_#.partial_@); // each of 2
wire [2*ENTRY_BITS-1:0] word_@_# = dut.lanes_LANE.canceller_0.tables_@.entries.words[#]; // each of 32
`LEMMA(no_pulse_no_echo_@, word_@_0 == 0)
`LEMMA(stored_@_#, # == 0 || `STORED(word_@_#, #, `LAST_TAP(@, #))) // each of 32
