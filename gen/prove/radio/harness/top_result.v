// From the receiver's outputs and any transmitter's to the top's.
`include "host_traffic.vh"
`include "host.vh"
`include "receiver_outputs.vh"
`ifdef HAS_TRANSMITTER
  `include "duplex.vh"
  `include "tx_results.vh"
`endif
`include "results.vh"
`include "read_back.vh"

`COVER(a_timestamp_is_read, reading && !read_refused && read_address == RMARKER_LOW && result_rmarker != 0)
`COVER(a_result_is_acknowledged, retiring)
`COVER(the_key_is_read, reading && read_address == KEY)
`COVER(an_interrupt_is_raised, irq)
