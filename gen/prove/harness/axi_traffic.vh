// A lawful master that reads and writes at random, mostly where there are registers. In each 512
// clocks it writes for the first half, and starts a packet near the end.
reg [8:0] phase = 0;
reg aw_waited = 0, w_waited = 0, ar_waited = 0;
always @(posedge clk) begin
  phase <= phase + 1;
  aw_waited <= aresetn && s_axi_awvalid && !s_axi_awready;
  w_waited <= aresetn && s_axi_wvalid && !s_axi_wready;
  ar_waited <= aresetn && s_axi_arvalid && !s_axi_arready;
end
`DELAY(17, held_aw, {s_axi_awprot, s_axi_awaddr}, 1)
`DELAY(36, held_w, {s_axi_wstrb, s_axi_wdata}, 1)
`DELAY(17, held_ar, {s_axi_arprot, s_axi_araddr}, 1)
wire [13:0] in_a_page = `ONE_IN(2) ? 14'h3c1f : 14'h3f1f;

`TRAFFIC(aresetn, !`ONE_IN(2048))
`TRAFFIC(s_axi_awvalid, aw_waited || !phase[8] && `ONE_IN(2))
`TRAFFIC(s_axi_wvalid, w_waited || `ONE_IN(2))
`TRAFFIC(s_axi_arvalid, ar_waited || `ONE_IN(2))
`TRAFFIC(s_axi_awaddr, aw_waited ? held_aw[13:0] : phase >= 240 ? CONTROL
  : any_s_axi_awaddr & (`ONE_IN(2) ? 14'h7f : `ONE_IN(2) ? in_a_page : `ONE_IN(2) ? 14'h201f : 14'h3fff))
`TRAFFIC(s_axi_araddr, ar_waited ? held_ar[13:0]
  : any_s_axi_araddr & (`ONE_IN(2) ? 14'h7f : `ONE_IN(2) ? in_a_page : `ONE_IN(2) ? 14'h201f : 14'h3fff))
`TRAFFIC(s_axi_awprot, aw_waited ? held_aw[16:14] : `ONE_IN(4) ? any_s_axi_awprot : 0)
`TRAFFIC(s_axi_arprot, ar_waited ? held_ar[16:14] : `ONE_IN(4) ? any_s_axi_arprot : 0)
`TRAFFIC(s_axi_wdata, w_waited ? held_w[31:0] : `ONE_IN(2) ? 1 : any_s_axi_wdata)
`TRAFFIC(s_axi_wstrb, w_waited ? held_w[35:32] : `ONE_IN(4) ? any_s_axi_wstrb : 15)
`TRAFFIC(s_axis_tvalid, !`ONE_IN(16))
`TRAFFIC(s_axis_tuser, any_s_axis_tuser & {3'd7, `ONE_IN(64), phase >= 500})
