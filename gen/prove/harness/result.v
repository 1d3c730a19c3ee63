// From the core's outputs to the AXI top's.
`include "axi.vh"
`include "registers.vh"

`COVER(an_accept_is_read, reading && !read_refused && read_address == RESULT && result_accept != 0)
`COVER(a_result_is_acknowledged, retiring && result_valid)
`COVER(an_interrupt_is_raised, irq)
