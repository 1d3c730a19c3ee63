// Part @ of d: 0 is the real part, and 1 the imaginary.
// The echoes are added two at a time: entry g of `echoes` sums taps 2 g + 1 to Z.
wire signed [WIDE-1:0] echoes_@ [0:ODD_TAPS];
assign echoes_@[ODD_TAPS] = 0;
`ifdef HAS_TAPS
  // The taps as written, and as they were when the packet started.
  reg [TAPS*CANCEL_BITS-1:0] written_@ = 0, taps_@ = 0;
  wire [CANCEL_BITS-1:0] new_tap_@ = cancel[CANCEL_BITS*(2*LANE+@)+:CANCEL_BITS];
  always @(posedge clk) if (cancel_write[2*LANE+@] && cancel_index == #) written_@[#*CANCEL_BITS+:CANCEL_BITS] <= new_tap_@; // each of TAPS
  always @(posedge clk) if (!busy) taps_@ <= written_@;
  `PIN(TAPS * CANCEL_BITS, pinned_taps_@, taps_@)

  wire signed [WIDE-1:0] c_@ [0:TAPS-1], echo_@ [0:TAPS], two_echoes_@ [0:ODD_TAPS-1];
  assign echo_@[TAPS] = 0;
  assign c_@[#] = $signed(pinned_taps_@[#*CANCEL_BITS+:CANCEL_BITS]); // each of TAPS
  assign echo_@[#] = pinned_earlier <= # ? 0 : pinned_positives[#] ? c_@[#] : -c_@[#]; // each of TAPS
  assign two_echoes_@[#] = echo_@[2*#] + echo_@[2*#+1]; // each of ODD_TAPS
  assign echoes_@[#] = echoes_@[#+1] + two_echoes_@[#]; // each of ODD_TAPS
  wire pins_hold_@ = pinned_taps_@ == taps_@ && pinned_earlier == earlier && pinned_positives == positives;
`else
  wire pins_hold_@ = 1;
`endif
wire signed [WIDE-1:0] y_@ = $signed(y[@*SAMPLE_BITS+:SAMPLE_BITS]);
`DELAY(WIDE, expected_d_@, (y_@ << CANCEL_FRAC_BITS) - echoes_@[0], CANCELLER_CLOCKS)
`DELAY(1, pins_held_@, pins_hold_@, CANCELLER_CLOCKS)
