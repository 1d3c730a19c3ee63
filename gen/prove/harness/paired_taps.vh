// The canceller of earlier releases, which has one subtracter for each pair of taps.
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
