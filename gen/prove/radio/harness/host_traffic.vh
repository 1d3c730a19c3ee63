// The top, around a receiver whose outputs are any values. In the random traffic, a lawful master
// reads and writes at random, mostly where there are registers.
`ANY_BLOCK(dut.receiver, dut.transmitter)
reg aw_waited = 0, w_waited = 0, ar_waited = 0;
always @(posedge clk) begin
  aw_waited <= aresetn && s_axi_awvalid && !s_axi_awready;
  w_waited <= aresetn && s_axi_wvalid && !s_axi_wready;
  ar_waited <= aresetn && s_axi_arvalid && !s_axi_arready;
end
`DELAY(15, held_aw, {s_axi_awprot, s_axi_awaddr}, 1)
`DELAY(36, held_w, {s_axi_wstrb, s_axi_wdata}, 1)
`DELAY(15, held_ar, {s_axi_arprot, s_axi_araddr}, 1)
wire [11:0] in_the_map = `ONE_IN(2) ? 12'h07f : `ONE_IN(2) ? 12'h0ff : `ONE_IN(2) ? 12'h23f : 12'hfff;

`TRAFFIC(aresetn, !`ONE_IN(2048))
`TRAFFIC(s_axi_awvalid, aw_waited || `ONE_IN(2))
`TRAFFIC(s_axi_wvalid, w_waited || `ONE_IN(2))
`TRAFFIC(s_axi_arvalid, ar_waited || `ONE_IN(2))
`TRAFFIC(s_axi_awaddr, aw_waited ? held_aw[11:0] : any_s_axi_awaddr & in_the_map)
`TRAFFIC(s_axi_araddr, ar_waited ? held_ar[11:0] : any_s_axi_araddr & in_the_map)
`TRAFFIC(s_axi_awprot, aw_waited ? held_aw[14:12] : `ONE_IN(4) ? any_s_axi_awprot : 0)
`TRAFFIC(s_axi_arprot, ar_waited ? held_ar[14:12] : `ONE_IN(4) ? any_s_axi_arprot : 0)
`TRAFFIC(s_axi_wdata, w_waited ? held_w[31:0] : any_s_axi_wdata & (`ONE_IN(2) ? 32'h0007ffff : ~0))
`TRAFFIC(s_axi_wstrb, w_waited ? held_w[35:32] : `ONE_IN(4) ? any_s_axi_wstrb : 15)
`STEER(dut.receiver.done, `ONE_IN(32))
`ifdef HAS_TRANSMITTER
  `STEER(dut.receiver.listening, `ONE_IN(256))
  `STEER(dut.receiver.busy, `ONE_IN(256))
  `STEER(dut.receiver.next_counter, `ONE_IN(256) ? ANY : 0)
  `STEER(dut.transmitter.busy, `ONE_IN(256))
  `STEER(dut.transmitter.counter, `ONE_IN(256) ? ANY : 0)
`endif
