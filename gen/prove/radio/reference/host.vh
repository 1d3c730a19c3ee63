// The radio's AXI4-Lite port, its time base and its settings. An access acts on the clock of its
// READY, with the address and data of the clock before. A read first waits for the slowest register.
reg writing = 0, reading = 0, write_answered = 0, read_answered = 0;
reg write_refused = 0, read_refused = 0, resetting = 0;
reg [11:0] write_address = 0, read_address = 0;
reg [31:0] data = 0;
reg [3:0] strobes = 0;
reg [2:0] read_waited = 0;
reg [30:0] time_clocks = 0;
wire read_is_due = read_waited == READ_WAIT_CLOCKS - 1;
always @(posedge clk) begin
  writing <= aresetn && s_axi_awvalid && s_axi_wvalid && !writing && (!write_answered || s_axi_bready);
  reading <= aresetn && s_axi_arvalid && read_is_due && !reading && (!read_answered || s_axi_rready);
  read_waited <= aresetn && s_axi_arvalid && !reading ? read_waited + !read_is_due : 0;
  write_answered <= aresetn && (writing || write_answered && !s_axi_bready);
  read_answered <= aresetn && (reading || read_answered && !s_axi_rready);
  {write_address, read_address} <= {s_axi_awaddr & ~12'd3, s_axi_araddr & ~12'd3};
  {data, strobes} <= {s_axi_wdata, s_axi_wstrb};
  write_refused <= SECURE_BUS && s_axi_awprot[1];
  read_refused <= SECURE_BUS && s_axi_arprot[1];
  resetting <= !aresetn;
end
wire storing = writing && !write_refused;

// A register after this clock, in which each byte that has a strobe takes the data.
function [31:0] stored(input [31:0] old, input [11:0] address);
  integer i;
  for (i = 0; i < 4; i = i + 1)
    stored[8*i+:8] = storing && write_address == address && strobes[i] ? data[8*i+:8] : old[8*i+:8];
endfunction
`define FIELD(register, name) register[name+:name``_WIDTH]
`define STORED(register, address) reg [31:0] register = 0; always @(posedge clk) register <= stored(register, address) & address``_MASK;

`STORED(layout, LAYOUT)
`STORED(preamble, PREAMBLE)
`STORED(sfd, SFD)
`STORED(sfd_nonzero, SFD_NONZERO)
`STORED(sfd_negative, SFD_NEGATIVE)
`STORED(threshold, THRESHOLD)
`STORED(clock_limit, CLOCK_LIMIT)
reg [31:0] rise = BUILT_RISE_TICKS;
always @(posedge clk) rise <= stored(rise, RISE) & RISE_MASK;
`STORED(max_headroom, MAX_HEADROOM)
`STORED(timeout, TIMEOUT)
`STORED(antenna_delay, ANTENNA_DELAY)
reg [31:0] interrupt = 0;
always @(posedge clk) interrupt <= resetting ? 0 : stored(interrupt, INTERRUPT) & INTERRUPT_MASK;

`ifdef HAS_TRANSMITTER
  `include "tx_commands.vh"
  always @(posedge clk) time_clocks <= setting_time ? new_time : time_clocks + 1;
`else
  wire setting_time = 0;
  always @(posedge clk) time_clocks <= time_clocks + 1;
`endif

function is_setting(input [11:0] address);
  case (address)
    LAYOUT, PREAMBLE, SFD, SFD_NONZERO, SFD_NEGATIVE, THRESHOLD, CLOCK_LIMIT, RISE, MAX_HEADROOM, TIMEOUT,
      ANTENNA_DELAY: is_setting = 1;
    default: is_setting = address[11:4] == KEY / 16 || address[11:4] == V / 16;
  endcase
endfunction

// Commands act a clock later, so a stop comes on the first clock that a setting has its new value.
wire [31:0] command = stored(0, CONTROL);
wire halting = command[CONTROL_STOP] || command[CONTROL_WIPE];
wire [15:0] key_strobes, v_strobes;
assign key_strobes[4*#+:4] = storing && write_address == KEY + 4 * # ? strobes : 0; // each of 4
assign v_strobes[4*#+:4] = storing && write_address == V + 4 * # ? strobes : 0; // each of 4
reg listening = 0, listening_once = 0, stop_written = 0, wiping = 0;
reg [15:0] key_load = 0, v_load = 0;
always @(posedge clk) begin
  listening <= command[CONTROL_LISTEN] && !halting;
  listening_once <= command[CONTROL_LISTEN_ONCE] && !halting;
  stop_written <= halting || storing && is_setting(write_address);
  wiping <= command[CONTROL_WIPE];
  {key_load, v_load} <= {key_strobes, v_strobes};
end
wire stopping = stop_written || setting_time;
