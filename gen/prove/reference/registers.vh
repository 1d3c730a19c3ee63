// Every output of the AXI top, from its ports and the core's outputs.
reg [15:0] started = 0, result_packet = 0;
reg [31:0] start_counter = 0, result_counter = 0;
reg result_valid = 0, overrun = 0, expected_irq = 0;
reg [2:0] result_fault = 0;
reg [LANES-1:0] result_accept = 0;
reg [32*LANES-1:0] result_metric = 0, result_energy = 0;
wire retiring = storing && write_address == ACKNOWLEDGE && &strobes[ACKNOWLEDGE_PACKET/8+:2]
  && `FIELD(data, ACKNOWLEDGE_PACKET) == result_packet;
always @(posedge clk) begin
  if (beat && s_axis_tuser[TUSER_START]) {started, start_counter} <= {started + 16'd1, core_counter};
  if (core_done || !aresetn) {result_packet, result_counter} <= {started, start_counter};
  if (core_done) {result_metric, result_energy} <= {core_metric, core_energy};
  if (retiring) {result_valid, overrun, result_accept} <= 0;
  if (core_done) {result_valid, overrun, result_fault, result_accept} <= {1'b1, result_valid && !retiring, core_fault, core_accept};
  if (!aresetn) {result_valid, overrun, result_fault, result_accept} <= {2'd0, FAULT_RESET[2:0], {LANES{1'b0}}};
  expected_irq <= aresetn && interrupt[INTERRUPT_ENABLE] && result_valid;
end
`ifdef HAS_SEQUENTIAL
  reg [ACCEPT_PULSES_BITS*LANES-1:0] result_pulses = 0;
  always @(posedge clk) result_pulses <= !aresetn ? 0 : core_done ? core_accept_pulses : result_pulses;
`endif

// A weight reads back as the core sees it.
function [15:0] kept(input [15:0] part);
  kept = $signed(part[WEIGHT_BITS-1:0]);
endfunction

reg [31:0] word;
always @* begin
  word = 0;
  case (read_address)
    ID: word = ID_WORD;
    VERSION: word = VERSION_WORD;
    CORE: word = CORE_WORD;
    STATUS: begin
      {word[STATUS_READY], word[STATUS_ARMED]} = {core_ready, is_armed};
      {word[STATUS_BUSY], word[STATUS_KEYED]} = {core_busy, core_keyed};
      `FIELD(word, STATUS_PACKET) = started;
    end
    INTERRUPT: word = interrupt & INTERRUPT_MASK;
    LAYOUT: word = layout & LAYOUT_MASK;
    COUNTER: word = core_counter;
    RESULT: begin
      {word[RESULT_VALID], word[RESULT_OVERRUN]} = {result_valid, overrun};
      `FIELD(word, RESULT_FAULT) = result_fault;
      `FIELD(word, RESULT_ACCEPT) = result_accept;
      `FIELD(word, RESULT_PACKET) = result_packet;
    end
    RESULT_COUNTER: word = result_counter;
    `PAGE(#) + TAP: word = tap_# & TAP_MASK; // each of LANES
    `PAGE(#) + WEIGHT: word = {kept(`FIELD(weight_#, WEIGHT_IM)), kept(`FIELD(weight_#, WEIGHT_RE))}; // each of LANES
    `PAGE(#) + THRESHOLD: word = threshold_#; // each of LANES
    `PAGE(#) + METRIC: word = result_metric[32*#+:32]; // each of LANES
    `PAGE(#) + ENERGY: word = result_energy[32*#+:32]; // each of LANES
    `ifdef HAS_SEQUENTIAL
      `PAGE(#) + ACCEPT_PULSES: word = result_pulses[ACCEPT_PULSES_BITS*#+:ACCEPT_PULSES_BITS]; // each of LANES
    `endif
    default: word = 0;
  endcase
end

`define OFFSET (address & LANE_STRIDE - 1)
function to_cancel(input [13:0] address);
  to_cancel = in_lanes(address) && address[7:0] < 4 * TAPS
    && (`OFFSET >> 8 == CANCEL_RE / 256 || `OFFSET >> 8 == CANCEL_IM / 256);
endfunction

function writable(input [13:0] address);
  writable = address == CONTROL || address == INTERRUPT || address == LAYOUT || address == ACKNOWLEDGE
    || address[13:4] == KEY / 16 || address[13:4] == V / 16 || to_cancel(address) || in_lanes(address)
    && (`OFFSET == TAP || `OFFSET == WEIGHT || `OFFSET == THRESHOLD);
endfunction

function read_only(input [13:0] address);
  read_only = address == ID || address == VERSION || address == CORE || address == STATUS
    || address == COUNTER || address == RESULT || address == RESULT_COUNTER || in_lanes(address)
    && (`OFFSET == METRIC || `OFFSET == ENERGY
    `ifdef HAS_SEQUENTIAL
      || `OFFSET == ACCEPT_PULSES
    `endif
    );
endfunction

localparam [1:0] OKAY = 0, SLVERR = 2;
reg [1:0] write_response = 0, read_response = 0;
reg [31:0] read_data = 0;
always @(posedge clk) begin
  if (writing)
    write_response <= storing && writable(write_address) && (&strobes || !to_cancel(write_address)) ? OKAY : SLVERR;
  if (reading) begin
    read_response <= !read_refused && (writable(read_address) || read_only(read_address)) ? OKAY : SLVERR;
    read_data <= read_refused ? 0 : word;
  end
end

`DEFINE(s_axi_awready, 1, writing)
`DEFINE(s_axi_wready, 1, writing)
`DEFINE(s_axi_bvalid, 1, write_answered)
`DEFINE(s_axi_bresp, 1, write_response)
`DEFINE(s_axi_arready, 1, reading)
`DEFINE(s_axi_rvalid, 1, read_answered)
`DEFINE(s_axi_rresp, 1, read_response)
`DEFINE(s_axi_rdata, 1, read_data)
`DEFINE(s_axis_tready, 1, streaming)
`DEFINE(irq, 1, expected_irq)
