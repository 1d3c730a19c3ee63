// Every input of the AXI top. The proof leaves them all free; the simulation is a lawful master
// that loads a key, arms, and then reads and writes at random while packets run.
`FREE(16 * (SAMPLE_BITS > 8 ? 16 : 8), tdata)
`FREE(1, bready)
`FREE(1, rready)
wire awready, wready, bvalid, arready, rvalid, tready, irq;
wire [1:0] bresp, rresp;
wire [31:0] rdata;
`ifdef FORMAL
  (* free *) wire aresetn, awvalid, wvalid, arvalid, tvalid;
  (* free *) wire [13:0] awaddr, araddr;
  (* free *) wire [2:0] awprot, arprot;
  (* free *) wire [31:0] wdata;
  (* free *) wire [3:0] wstrb;
  (* free *) wire [4:0] tuser;
`else
  `include "axi_traffic.vh"
`endif

`define AXI_INPUTS \
  .aclk(clk), .aresetn(aresetn), .s_axi_awaddr(awaddr), .s_axi_awprot(awprot), \
  .s_axi_awvalid(awvalid), .s_axi_wstrb(wstrb), .s_axi_wvalid(wvalid), .s_axi_bready(bready), \
  .s_axi_araddr(araddr), .s_axi_arprot(arprot), .s_axi_arvalid(arvalid), .s_axi_rready(rready), \
  .s_axis_tdata(tdata), .s_axis_tuser(tuser), .s_axis_tvalid(tvalid)

NAME_axi dut (
  `AXI_INPUTS, .s_axi_wdata(wdata), .s_axi_awready(awready), .s_axi_wready(wready),
  .s_axi_bresp(bresp), .s_axi_bvalid(bvalid), .s_axi_arready(arready), .s_axi_rdata(rdata),
  .s_axi_rresp(rresp), .s_axi_rvalid(rvalid), .s_axis_tready(tready), .irq(irq)
);
