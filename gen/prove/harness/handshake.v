// The rules that AXI4-Lite and AXI4-Stream set for a slave, given a master that keeps its own.
`include "axi_traffic.vh"

`FREE(32, any_data)
`CUT(dut.bus.read_data, any_data)

localparam READ_WAIT_CLOCKS = 1;
`include "handshake.vh"
`CLAIM(the_stream_never_stalls, s_axis_tready == !was_reset)
