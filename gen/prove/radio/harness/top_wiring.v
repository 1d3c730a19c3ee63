// From the top's inputs to the receiver's and any transmitter's.
`include "host_traffic.vh"
`include "host.vh"
`include "receiver_outputs.vh"
`ifdef HAS_TRANSMITTER
  `include "duplex.vh"
  `include "tx_inputs.vh"
`endif
`include "receiver_inputs.vh"

`COVER(a_window_opens, dut.receiver.listen_once)
`COVER(a_setting_stops_the_receiver, dut.receiver.stop && dut.receiver.clock_limit != 0)
`COVER(the_key_is_written, dut.receiver.key_load != 0)
