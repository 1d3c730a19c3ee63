// The AXI top, around a core whose outputs are any values.
`include "axi_traffic.vh"
`include "bus.vh"
`ABSTRACT(core_keyed)
`ABSTRACT(core_ready)
`ABSTRACT(core_busy)
`ABSTRACT(core_counter)
`ABSTRACT(core_done)
`ABSTRACT(core_fault)
`ABSTRACT(core_accept)
`ABSTRACT(core_metric)
`ABSTRACT(core_energy)
`ifdef HAS_SEQUENTIAL
  `ABSTRACT(core_accept_pulses)
`endif
