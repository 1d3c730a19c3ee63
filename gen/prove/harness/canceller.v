// From the selector's output and the taps at the ports to the residual.
`include "lane.vh"
`ABSTRACT(sts_ready)
`include "canceller.vh"

`ifdef HAS_TAPS
  `DEPTH(1)
  `include "drain.vh"
  wire [TAPS-1:0] known = ~({TAPS{1'b1}} << earlier), pinned_known = ~({TAPS{1'b1}} << pinned_earlier);
  wire [TAPS-1:0] long_history = dut.lanes_LANE.canceller_0.long_history.column_0;
  `LEMMA(reach, earlier <= TAPS && dut.lanes_LANE.canceller_0.reach == earlier && long_history == positives)
  `ifdef HAS_PAIRS
    `LEMMA(history, dut.lanes_LANE.canceller_0.history == positives[PAIRS:0]
      && dut.lanes_LANE.canceller_0.empty == ~known[PAIRS:0])
  `endif

  localparam PAIR_BIAS = 1 << CANCEL_BITS;
  // A shift register that will hold `final` after some more shifts.
  `define PLACED(bits, register, final, shifts) (!((register ^ final >> (shifts)) & {bits{1'b1}} >> (shifts)))
  // The history that the later pairs need will be the pinned one, g pulses from now.
  `define AHEAD(g) \
    (g > 0 && !(((pinned_known ^ known << g - 1) | (pinned_positives ^ positives << g - 1)) >> 2 * g))
  `include "pairs.vh" // each of 2
  `COVER(every_tap_is_cancelled, d_due && earlier == TAPS && echoes_0[0] != 0)
`endif
`COVER(a_residual_is_checked, d_due && d != 0)
