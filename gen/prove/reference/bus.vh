// The AXI4-Lite port. An access acts on the clock of its READY. AXI requires the master to hold its
// address and data until then, so they are taken from the clock before.
`LINK(core_keyed, dut.core.keyed)
`LINK(core_ready, dut.core.ready)
`LINK(core_busy, dut.core.busy)
`LINK(core_counter, dut.core.counter)
`LINK(core_done, dut.core.done)
`LINK(core_fault, dut.core.fault)
`LINK(core_accept, dut.core.accept)
`LINK(core_metric, dut.core.metric)
`LINK(core_energy, dut.core.energy)
`ifdef HAS_SEQUENTIAL
  `LINK(core_accept_pulses, dut.core.accept_pulses)
`endif

reg writing = 0, reading = 0, write_answered = 0, read_answered = 0, streaming = 0;
reg write_refused = 0, read_refused = 0;
reg [13:0] write_address = 0, read_address = 0;
reg [31:0] data = 0;
reg [3:0] strobes = 0;
always @(posedge clk) begin
  writing <= aresetn && s_axi_awvalid && s_axi_wvalid && !writing && (!write_answered || s_axi_bready);
  reading <= aresetn && s_axi_arvalid && !reading && (!read_answered || s_axi_rready);
  write_answered <= aresetn && (writing || write_answered && !s_axi_bready);
  read_answered <= aresetn && (reading || read_answered && !s_axi_rready);
  streaming <= aresetn;
  {write_address, read_address} <= {s_axi_awaddr & ~14'd3, s_axi_araddr & ~14'd3};
  {data, strobes} <= {s_axi_wdata, s_axi_wstrb};
  write_refused <= SECURE_BUS && s_axi_awprot[1];
  read_refused <= SECURE_BUS && s_axi_arprot[1];
end
wire storing = writing && !write_refused;
wire beat = s_axis_tvalid && streaming && aresetn;

// A register after this clock, in which each byte that has a strobe takes the data.
function [31:0] stored(input [31:0] old, input [13:0] address);
  integer i;
  for (i = 0; i < 4; i = i + 1)
    stored[8*i+:8] = storing && write_address == address && strobes[i] ? data[8*i+:8] : old[8*i+:8];
endfunction

// The lane whose page holds an address, if it is `in_lanes`, and the offset in that page.
function in_lanes(input [13:0] address);
  in_lanes = address >= LANE_BASE && address < LANE_BASE + LANES * LANE_STRIDE;
endfunction
`define PAGE(lane) (LANE_BASE + (lane) * LANE_STRIDE)
`define FIELD(register, name) register[name+:name``_WIDTH]

reg [31:0] layout = 0, interrupt = 0;
reg [31:0] tap_# = 0, weight_# = 0, threshold_# = 0; // each of LANES
reg is_armed = 0, aborting = 0, wiping = 0;
wire [31:0] command = stored(0, CONTROL);
wire to_setting = in_lanes(write_address) || write_address == LAYOUT
  || write_address[13:4] == KEY / 16 || write_address[13:4] == V / 16;
always @(posedge clk) begin
  layout <= stored(layout, LAYOUT);
  interrupt <= aresetn ? stored(interrupt, INTERRUPT) : 0;
  tap_# <= stored(tap_#, `PAGE(#) + TAP); // each of LANES
  weight_# <= stored(weight_#, `PAGE(#) + WEIGHT); // each of LANES
  threshold_# <= stored(threshold_#, `PAGE(#) + THRESHOLD); // each of LANES
  {aborting, wiping} <= {command[CONTROL_ABORT], command[CONTROL_WIPE]};
  is_armed <= aresetn && !wiping && !(storing && to_setting) && (is_armed || command[CONTROL_ARM]);
end
