// Every input of the radio's transmitter.
`DEFINE(dut.transmitter.rst, 1, resetting)
`DEFINE(dut.transmitter.now, 1, time_clocks)
`DEFINE(dut.transmitter.key_load, 1, key_load)
`DEFINE(dut.transmitter.key, key_load != 0, {4{data}})
`DEFINE(dut.transmitter.key_wipe, 1, wiping)
`DEFINE(dut.transmitter.v_load, 1, tx_v_load)
`DEFINE(dut.transmitter.v, tx_v_load != 0, shared_v)
`DEFINE(dut.transmitter.code, 1, `FIELD(preamble, PREAMBLE_CODE))
`ifdef HAS_REAL_DAC
  `DEFINE(dut.transmitter.channel, 1, `FIELD(preamble, PREAMBLE_CHANNEL))
`endif
`DEFINE(dut.transmitter.sync_symbols, 1, `FIELD(preamble, PREAMBLE_SYNC_SYMBOLS))
`DEFINE(dut.transmitter.sfd_length, 1, sfd)
`DEFINE(dut.transmitter.sfd_nonzero, 1, sfd_nonzero)
`DEFINE(dut.transmitter.sfd_negative, 1, sfd_negative)
`DEFINE(dut.transmitter.bprf, 1, `FIELD(layout, LAYOUT_BPRF))
`DEFINE(dut.transmitter.length_code, 1, `FIELD(layout, LAYOUT_LENGTH_CODE))
`DEFINE(dut.transmitter.extra_segments, 1, `FIELD(layout, LAYOUT_EXTRA_SEGMENTS))
`DEFINE(dut.transmitter.delay_ticks, 1, tx_delay)
`DEFINE(dut.transmitter.scheduled, 1, scheduling)
`DEFINE(dut.transmitter.at_ticks, 1, {tx_at_high[7:0], tx_at_low})
`DEFINE(dut.transmitter.send, 1, sending)
`DEFINE(dut.transmitter.halt, 1, tx_halting)
`DEFINE(dut.transmitter.inhibit, 1, !transmitters_turn)

// What `departure` assumes.
`DELAY(32, tx_next_time, {!tx_halting, time_clocks + 31'd1}, 1)
`CLAIM(the_time_jumps_only_after_a_halt, !tx_next_time[31] || time_clocks == tx_next_time[30:0])
