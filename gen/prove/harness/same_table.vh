// Table @ and its sums agree until a polarity that differs has had time to reach them.
`LEMMA(same_echo_@, apart_early[1] || dut.lanes_LANE.canceller_0.tables_@.echo == twin.lanes_LANE.canceller_0.tables_@.echo)
`LEMMA(same_sum_@_#, apart_early[2] || dut.lanes_LANE.canceller_0.sums_#.partial_@ == twin.lanes_LANE.canceller_0.sums_#.partial_@) // each of 2
`LEMMA(same_entry_@_#, apart_early[3] || dut.lanes_LANE.canceller_0.tables_@.entries.words[#] == twin.lanes_LANE.canceller_0.tables_@.entries.words[#]) // each of 32
