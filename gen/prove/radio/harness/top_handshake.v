// The rules that AXI4-Lite sets for a slave, given a master that keeps its own.
`include "host_traffic.vh"
`FREE(32, any_data)
`CUT(dut.host.bus.read_data, any_data)
`include "handshake.vh"

`LEMMA(read_is_timed, (arready || read_wait <= dut.host.waited) && dut.host.waited < READ_WAIT_CLOCKS)
