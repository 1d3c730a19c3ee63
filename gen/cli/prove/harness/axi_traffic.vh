reg aresetn = 0, awvalid = 0, wvalid = 0, arvalid = 0, tvalid = 0;
reg [13:0] awaddr = 0, araddr = 0;
reg [2:0] awprot = 0, arprot = 0;
reg [31:0] wdata = 0;
reg [3:0] wstrb = 15;
reg [4:0] tuser = 0;
integer each;

// The address and the data come in either order.
task write(input [13:0] address, input [31:0] data);
  fork
    begin
      while (`ONE_IN(2)) @(posedge clk);
      {awvalid, awaddr} <= {1'b1, address};
      @(posedge clk) while (!awready) @(posedge clk);
      awvalid <= 0;
    end
    begin
      while (`ONE_IN(2)) @(posedge clk);
      {wvalid, wdata} <= {1'b1, data};
      @(posedge clk) while (!wready) @(posedge clk);
      wvalid <= 0;
    end
  join
endtask

initial begin
  repeat (2) @(posedge clk);
  aresetn <= 1;
  @(posedge clk) write(LAYOUT, 1 << LAYOUT_BPRF);
  write(INTERRUPT, 1);
  for (each = 0; each < LANES; each = each + 1) begin
    write(LANE_BASE + each * LANE_STRIDE + TAP, 15 << TAP_ENERGY_SHIFT);
    write(LANE_BASE + each * LANE_STRIDE + WEIGHT, 1);
    write(LANE_BASE + each * LANE_STRIDE + THRESHOLD, 1);
  end
  forever begin
    for (each = 0; each < 4; each = each + 1) write(KEY + 4 * each, $random);
    write(CONTROL, 1 << CONTROL_ARM);
    while (!irq) write(`ONE_IN(2) ? ID : 14'h100, $random);
    repeat (100) @(posedge clk);
    write(ACKNOWLEDGE, dut.registers.results.packet << ACKNOWLEDGE_PACKET);
  end
end

always @(posedge clk) if (aresetn) begin
  if (!arvalid || arready) begin
    arvalid <= `ONE_IN(2);
    araddr <= `ONE_IN(4) ? RESULT : `ONE_IN(4) ? LANE_BASE + ($random & 31) : $random & 127;
  end
  tvalid <= !`ONE_IN(16);
  tuser <= dut.core.ready && dut.core.armed && !irq && !tuser[0];
end
