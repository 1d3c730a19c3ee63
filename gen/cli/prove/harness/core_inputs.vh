// Every input of the core. The proof leaves them all free; the simulation sends whole packets.
`FREE(128, key)
`FREE(128, v)
`FREE(8 * LANES, tap)
`FREE(2 * WEIGHT_BITS * LANES, weight)
`FREE(6, cancel_index)
`FREE(2 * CANCEL_BITS * LANES, cancel)
`FREE(3, start_phase)
`FREE(16 * SAMPLE_BITS, samples)
`ifdef FORMAL
  (* free *) wire rst, key_wipe, bprf, armed, halt, valid, start, lost;
  (* free *) wire [15:0] key_load, v_load;
  (* free *) wire [2:0] length_code;
  (* free *) wire [1:0] extra_segments;
  (* free *) wire [5*LANES-1:0] shift;
  (* free *) wire [32*LANES-1:0] threshold;
  (* free *) wire [4*LANES-1:0] energy_shift;
  (* free *) wire [2*LANES-1:0] cancel_write;
`else
  `include "core_traffic.vh"
`endif

`define CORE_INPUTS \
  .clk(clk), .rst(rst), .key(key), .key_load(key_load), .key_wipe(key_wipe), .v(v), \
  .v_load(v_load), .bprf(bprf), .length_code(length_code), .extra_segments(extra_segments), \
  .tap(tap), .weight(weight), .shift(shift), .threshold(threshold), .energy_shift(energy_shift), \
  .cancel_write(cancel_write), .cancel_index(cancel_index), .cancel(cancel), .armed(armed), \
  .halt(halt), .valid(valid), .start(start), .start_phase(start_phase), .lost(lost), \
  .samples(samples)
