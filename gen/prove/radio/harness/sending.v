// From the transmitter's ports to its generator, and from the generator's bits to the air.
`ANY_BLOCK(dut.generator, dut.framer, dut.schedule)
`include "sending.vh"
`TRAFFIC(send, `ONE_IN(64))
`TRAFFIC(rst, `ONE_IN(256))
`TRAFFIC(halt, `ONE_IN(256))
`TRAFFIC(key_wipe, `ONE_IN(256))
`TRAFFIC(inhibit, `ONE_IN(64))
`TRAFFIC(code, 9)
`TRAFFIC(sync_symbols, 64)
`TRAFFIC(sfd_length, 8)

`LEMMA(allowed_while_busy, busy ? allowed || dut.control.was_inhibited && dut.control.age == 0 && !dut.control.sending : !dut.control.sending)
`ifdef HAS_REAL_DAC
  `LEMMA(channel_holds, dut.frozen_channel == packet_channel)
`endif

`COVER(a_bit_is_sent, pulse && sts_valid && negative)
`COVER(a_send_is_inhibited, send && inhibit && !busy)
