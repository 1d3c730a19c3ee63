// Between packets the delay line fills with gap, so nothing of one packet reaches the next.
wire [31:0] line_pulses = dut.lanes_LANE.selector.line.column_0;
wire [31:0] line_gaps = dut.lanes_LANE.selector.line.column_2;
wire [2:0] beat_before = dut.lanes_LANE.selector.beat_before;
wire [6:0] idle_clocks = busy ? 7'd0 : dut.control.load_step;
`LEMMA(load_ends, dut.control.load_step <= TAP_LOAD_CLOCKS)
`LEMMA(flushing_1, idle_clocks < 1 || !dut.sts.taken && dut.sequencer.beat_delay.stages[0] && dut.sequencer.gap_delay.stages[0])
`LEMMA(flushing_2, idle_clocks < 2 || !sts_valid && dut.sequencer.late_beat && dut.sequencer.late_gap)
`LEMMA(flushing_3, idle_clocks < 3 || dut.lanes_LANE.selector.shifted)
`LEMMA(line_drains_#, idle_clocks < 3 + # || !line_pulses[#] && line_gaps[#]) // each of 32
`LEMMA(line_drained, idle_clocks < 35 || !beat_before[0] && beat_before[2])
`LEMMA(selector_drained, idle_clocks < 36 && (was_busy || !busy) || !pulse && gap)
