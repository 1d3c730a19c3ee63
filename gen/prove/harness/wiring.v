// From the AXI top's inputs to the core's.
`include "axi.vh"
`include "wiring.vh"

`COVER(samples_are_lost, dut.core.lost)
`COVER(a_packet_is_aborted, dut.core.halt)
`COVER(a_packet_starts_armed, dut.core.valid && dut.core.start && dut.core.armed)
`COVER(a_cancel_tap_is_written, dut.core.cancel_write != 0)
