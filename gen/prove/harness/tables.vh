// The canceller's tables. A proof follows the pinned history alone, which may be any, and so needs
// one entry for each tap: the one whose sum ends with that tap.
localparam ENTRY_BITS = CANCEL_BITS + $clog2(TABLED_TAPS > 5 ? 5 : TABLED_TAPS);
localparam HALF_RANGE = 1 << CANCEL_BITS - 1;
wire [2*ENTRY_BITS-1:0] table_echoes [0:TABLES-1];
wire signed [WIDE-1:0] partials [0:2*TABLES-1];

// The first tap of z's table, and the first tap past table g.
`define FIRST(z) ((z) - (z) % 5)
`define PAST(g) ((g) == TABLES - 1 ? TABLED_TAPS : 5 * (g) + 5)
`define TIMES(z, value) (pinned_positives[z] ? value : -value)
// Table g is read g pulses early. From its first tap on, the history will be the pinned one.
`define AHEAD(g, pulses) (!(((pinned_known ^ known << (pulses)) | (pinned_positives ^ positives << (pulses))) >> 5 * g))

// Tap z's entry, and the step of a load on which it is summed.
wire [TAPS-1:0] opposite;
wire [4:0] entry [0:TAPS-1];
wire [6:0] first_step [0:TAPS-1], sum_step [0:TAPS-1];
assign opposite[#] = pinned_positives[#] != pinned_positives[`FIRST(#)]; // each of TAPS
assign entry[#] = 1 << # % 5 | opposite >> `FIRST(#) + 1 & (1 << # % 5) - 1; // each of TAPS
assign first_step[#] = 6 + # % 5 * 6 + (1 << # % 5), sum_step[#] = 6 + # % 5 * 6 + entry[#]; // each of TAPS

wire [6:0] step = busy ? TAP_LOAD_CLOCKS : dut.control.load_step;
wire [3:0] shifted_to [0:TAPS-1];
assign shifted_to[#] = step < first_step[#] ? # / 5 + step - first_step[#] : # / 5; // each of TAPS
wire filling = dut.lanes_LANE.canceller_0.filling;
wire advance = dut.lanes_LANE.canceller_0.advance, clear = dut.lanes_LANE.canceller_0.clear;
wire [TABLES-1:0] opposed = dut.lanes_LANE.canceller_0.opposed;
`LEMMA(history, earlier <= TAPS && dut.lanes_LANE.canceller_0.history == positives[TAPS-TABLES:0]
  && dut.lanes_LANE.canceller_0.known == known[TAPS-TABLES:0])
`LEMMA(plan_at_rest, !busy || dut.control.load_step == 0 || !was_busy && dut.control.load_step == TAP_LOAD_CLOCKS)
`LEMMA(filling, busy ? !filling : step == TAP_LOAD_CLOCKS || (step < 1 || filling) && (step < 2 || advance && !clear))
`include "table_sums.vh" // each of 2

// The tap that entry e of table g ends with, and that the entry is right if it is the pinned one.
`define LAST_TAP(g, e) (e == 0 || 5 * g + $clog2(e + 1) > TABLED_TAPS ? TABLED_TAPS : 5 * g + $clog2(e + 1) - 1)
`define STORED(word, e, z) (z == TABLED_TAPS || entry[z] != e || !written_out[z] \
  || (!needed_0[z] || word[0+:ENTRY_BITS] == upto_0[z][ENTRY_BITS-1:0]) \
  && (!needed_1[z] || word[ENTRY_BITS+:ENTRY_BITS] == upto_1[z][ENTRY_BITS-1:0]))
wire [TAPS-1:0] written_out;
assign written_out[#] = step > sum_step[#] + 7'd1; // each of TAPS
`include "table.vh" // each of TABLES
