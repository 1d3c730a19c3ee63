// Every input of the receiver, from the top's ports. No sample waits, so the beat that is on the
// stream while TIME is n is the receiver's while `now` is n.
wire [ADC_WORDS*ADC_BITS-1:0] top_bits;
`ifdef HAS_SEPARATE_IQ
  assign top_bits[2*ADC_BITS*#+:2*ADC_BITS] = {s_axis_q_tdata[16*#+15-:ADC_BITS], s_axis_i_tdata[16*#+15-:ADC_BITS]}; // each of 8
  wire missing = !aresetn || overflow || !s_axis_i_tvalid || !s_axis_q_tvalid;
`else
  assign top_bits[ADC_BITS*#+:ADC_BITS] = s_axis_tdata[16*#+15-:ADC_BITS]; // each of ADC_WORDS
  wire missing = !aresetn || overflow || !s_axis_tvalid;
`endif
`DEFINE(dut.receiver.rst, 1, resetting)
`DEFINE(dut.receiver.now, 1, time_clocks)
`DEFINE(dut.receiver.beat, 1, top_bits)
`DEFINE(dut.receiver.lost, 1, missing)

`DEFINE(dut.receiver.stop, 1, stopping)
`DEFINE(dut.receiver.wipe, 1, wiping)
`DEFINE(dut.receiver.key_load, 1, key_load)
`DEFINE(dut.receiver.key, key_load != 0, {4{data}})
`ifdef HAS_TRANSMITTER
  `DEFINE(dut.receiver.listen, 1, released && !released_once)
  `DEFINE(dut.receiver.listen_once, 1, released && released_once)
  `DEFINE(dut.receiver.v_load, 1, rx_v_load)
  `DEFINE(dut.receiver.v, rx_v_load != 0, shared_v)
`else
  `DEFINE(dut.receiver.listen, 1, listening)
  `DEFINE(dut.receiver.listen_once, 1, listening_once)
  `DEFINE(dut.receiver.v_load, 1, v_load)
  `DEFINE(dut.receiver.v, v_load != 0, {4{data}})
`endif

`DEFINE(dut.receiver.code, 1, `FIELD(preamble, PREAMBLE_CODE))
`DEFINE(dut.receiver.channel, 1, `FIELD(preamble, PREAMBLE_CHANNEL))
`DEFINE(dut.receiver.sync_symbols, 1, `FIELD(preamble, PREAMBLE_SYNC_SYMBOLS))
`DEFINE(dut.receiver.sfd_length, 1, sfd)
`DEFINE(dut.receiver.sfd_nonzero, 1, sfd_nonzero)
`DEFINE(dut.receiver.sfd_negative, 1, sfd_negative)
`DEFINE(dut.receiver.bprf, 1, `FIELD(layout, LAYOUT_BPRF))
`DEFINE(dut.receiver.length_code, 1, `FIELD(layout, LAYOUT_LENGTH_CODE))
`DEFINE(dut.receiver.extra_segments, 1, `FIELD(layout, LAYOUT_EXTRA_SEGMENTS))
`DEFINE(dut.receiver.threshold, 1, threshold)
`DEFINE(dut.receiver.clock_limit, 1, clock_limit)
`DEFINE(dut.receiver.rise_ticks, 1, rise)
`DEFINE(dut.receiver.max_headroom_ticks, 1, max_headroom)
`DEFINE(dut.receiver.timeout_clocks, 1, timeout)
`DEFINE(dut.receiver.tap_index, 1, read_address[10:2])

// What the receiver's own proofs assume.
wire [255:0] settings = {layout, preamble, sfd, threshold, clock_limit, rise, max_headroom, antenna_delay};
`DELAY(257, last_settings, {1'b1, settings}, 1)
`DELAY(32, next_time, {!stopping, time_clocks + 31'd1}, 1)
`CLAIM(a_setting_changes_only_with_a_stop, stopping || !last_settings[256] || settings == last_settings[255:0])
`CLAIM(the_time_jumps_only_after_a_stop, !next_time[31] || time_clocks == next_time[30:0])
