// From the selector's output and the taps at the ports to the residual.
`include "lane.vh"
`ABSTRACT(sts_ready)
`include "canceller.vh"

`ifdef HAS_TAPS
  `DEPTH(1)
  `include "drain.vh"
  wire [TAPS-1:0] known = ~({TAPS{1'b1}} << earlier), pinned_known = ~({TAPS{1'b1}} << pinned_earlier);
  `ifdef HAS_PAIRED_TAPS
    `include "paired_taps.vh"
  `else
    `include "tables.vh"
  `endif
  `COVER(every_tap_is_cancelled, d_due && earlier == TAPS && echoes_0[0] != 0)
`endif
`COVER(a_residual_is_checked, d_due && d != 0)
