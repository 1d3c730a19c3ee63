// Gives the receiver X on its stream during reset, as vendors' converter models do, and then prints
// whether the samples inside it have become known.
module bench;
  parameter [0:0] VALID_IN_RESET = 1'bx;
  reg aclk = 0, aresetn = 0;
  t_rx dut (
    .aclk(aclk), .aresetn(aresetn), .overflow(aresetn ? 1'b0 : 1'bx),
    .s_axis_tvalid(aresetn ? 1'b1 : VALID_IN_RESET), .s_axis_tdata(aresetn ? {16{16'h1230}} : 256'bx),
    .s_axi_awaddr(12'd0), .s_axi_awprot(3'd0), .s_axi_awvalid(1'b0), .s_axi_wdata(32'd0),
    .s_axi_wstrb(4'd0), .s_axi_wvalid(1'b0), .s_axi_bready(1'b1),
    .s_axi_araddr(12'd0), .s_axi_arprot(3'd0), .s_axi_arvalid(1'b0), .s_axi_rready(1'b1)
  );
  always #4 aclk = !aclk;
  initial begin
    repeat (16) @(negedge aclk);
    aresetn = 1;
    repeat (80) @(negedge aclk);
    $display("%0s", ^{dut.receiver.front.dc.centred, dut.receiver.front.samples} === 1'bx ? "X" : "known");
    $finish;
  end
endmodule
