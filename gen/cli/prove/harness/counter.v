// Every start moves the counter past that packet's blocks, and only a write moves it otherwise.
module harness (input wire clk);
  `include "core_inputs.vh"
  wire [31:0] counter;
  NAME_core dut (`CORE_INPUTS, .counter(counter));

  wire starting = valid && start && !rst;
  wire [31:0] blocks = (extra_segments + 32'd1) * (bprf ? 8 : 16) << (length_code > 4 ? 3'd4 : length_code);
  wire [31:0] moved = starting ? next + blocks : next;
  wire [31:0] written = {{8{v_load[3]}}, {8{v_load[2]}}, {8{v_load[1]}}, {8{v_load[0]}}};
  reg [31:0] next = 0, shown = 0;
  always @(posedge clk) begin
    next <= v[31:0] & written | moved & ~written;
    shown <= next;
  end

  `CLAIM(counter_only_advances, counter == shown)

  `COVER(a_refused_packet_spends_its_blocks, dut.done && dut.fault == 5 && next != shown)
  `COVER(a_reset_comes_in_a_packet, rst && dut.busy && counter != 0)
endmodule
