// Two AXI tops get different keys, and the same STS bits in place of their own. Nothing else
// differs, and no output ever does: the key has no way out but the STS.
`include "axi_traffic.vh"

// Data may come before its address, so it also differs while no address is offered.
`FREE(32, other_data)
wire to_key = (s_axi_awaddr & ~14'd15) == KEY;
wire [31:0] twin_s_axi_wdata = !s_axi_awvalid || to_key ? other_data : s_axi_wdata;
`TWIN(s_axi_wdata)
`FREE(1, sts_bit)
`CUT(dut.core.sts.negative, sts_bit)
`CUT(twin.core.sts.negative, sts_bit)

`CLAIM(outputs_ignore_the_key, outputs == twin_outputs)

`MAY_DIFFER("bus.write_data store.counter_written store.next_key_* store.frozen_key")
`MAY_DIFFER("aes.schedule.* aes.state_* aes.sbox_input aes.substituted aes.own_half aes.other_half")
`MAY_DIFFER("sts.queue.* sts.half_word sts.negative")
`LEMMA(other_writes_agree, !dut.bus.write || (dut.bus.write_address & ~14'd15) == KEY
  || dut.bus.write_data == twin.bus.write_data)
`LEMMA(counter_writes_agree, dut.core.sts.store.counter_load == 0
  || dut.core.sts.store.counter_written == twin.core.sts.store.counter_written)

wire keys_differ = dut.core.sts.aes.key != twin.core.sts.aes.key;
`COVER(the_key_is_read, keys_differ && s_axi_arready && (s_axi_araddr & ~14'd15) == KEY)
`COVER(a_packet_runs_under_two_keys, keys_differ && dut.core.busy)
`COVER(a_packet_ends_under_two_keys, keys_differ && irq)
