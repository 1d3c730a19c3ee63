// Two AXI tops get different keys, and the same STS bits in place of their own. Nothing else
// differs, and no output ever does: the key has no way out but the STS.
module harness (input wire clk);
  `include "axi_inputs.vh"

  // Data may come before its address, so it also differs while no address is offered.
  `FREE(32, other_data)
  wire to_key = (awaddr & ~14'd15) == KEY;
  wire [31:0] twin_wdata = !awvalid || to_key ? other_data : wdata;
  wire [42:0] outputs = {awready, wready, bresp, bvalid, arready, rdata, rresp, rvalid, tready, irq};
  wire [42:0] twin_outputs;
  NAME_axi twin (
    `AXI_INPUTS, .s_axi_wdata(twin_wdata), .s_axi_awready(twin_outputs[42]),
    .s_axi_wready(twin_outputs[41]), .s_axi_bresp(twin_outputs[40:39]), .s_axi_bvalid(twin_outputs[38]),
    .s_axi_arready(twin_outputs[37]), .s_axi_rdata(twin_outputs[36:5]), .s_axi_rresp(twin_outputs[4:3]),
    .s_axi_rvalid(twin_outputs[2]), .s_axis_tready(twin_outputs[1]), .irq(twin_outputs[0])
  );
  `FREE(1, sts_bit)
  `CUT(dut.core.sts_negative, sts_bit)
  `CUT(twin.core.sts_negative, sts_bit)

  `CLAIM(outputs_ignore_the_key, outputs == twin_outputs)

  `MAY_DIFFER("bus.write_data store.counter_written store.next_key_* store.frozen_key")
  `MAY_DIFFER("aes.schedule.* aes.state_* aes.sbox_input aes.substituted aes.own_half aes.other_half")
  `MAY_DIFFER("sts.queue.* sts.half_word sts.negative")
  `LEMMA(other_writes_agree, !dut.bus.write || (dut.bus.write_address & ~14'd15) == KEY
    || dut.bus.write_data == twin.bus.write_data)
  `LEMMA(counter_writes_agree, dut.core.sts.store.counter_load == 0
    || dut.core.sts.store.counter_written == twin.core.sts.store.counter_written)

  wire keys_differ = dut.core.sts.aes.key != twin.core.sts.aes.key;
  `COVER(the_key_is_read, keys_differ && arvalid && arready && (araddr & ~14'd15) == KEY)
  `COVER(a_packet_ends_under_two_keys, keys_differ && irq)
endmodule
