// The core's inputs that come from the receiver's own, and its outputs that go straight there.
// A start wins over a reset, so that it moves V on, and its packet is halted instead.
`LINK(halt, dut.core.halt)
`DEFINE(dut.core.rst, 1, rst && !start)
`CLAIM(a_reset_halts_the_core, !rst || halt)
`DEFINE(dut.core.key, 1, key)
`DEFINE(dut.core.key_load, 1, key_load)
`DEFINE(dut.core.key_wipe, 1, wipe)
`DEFINE(dut.core.v, 1, v)
`DEFINE(dut.core.v_load, 1, v_load)
// A start that comes with a write to the layout, or on the next clock, has the layout from before.
`DELAY(6, old_layout, {bprf, length_code, extra_segments}, 2)
`DEFINE(dut.core.bprf, 1, old_layout[5])
`DEFINE(dut.core.length_code, 1, old_layout[4:2])
`DEFINE(dut.core.extra_segments, 1, old_layout[1:0])
// The host's threshold shares rho among the core's lanes, so an edge lane's share is added to it.
`ifdef HAS_EDGE
  `DELAY(32, last_threshold, threshold, 1)
  wire [31:0] lane_threshold = last_threshold + EDGE_SHARE | last_threshold & 32'h80000000;
`else
  wire [31:0] lane_threshold = threshold;
`endif
`DEFINE(dut.core.threshold, 1, {LANES{lane_threshold}})
localparam [3:0] ENERGY_SHIFT = ENERGY_RULE ? CLAMP_BITS + 1 : 0;
`DEFINE(dut.core.energy_shift, 1, {LANES{ENERGY_SHIFT}})
`DEFINE(dut.core.valid, 1, 1'b1)
`DEFINE(dut.core.start_phase, 1, 3'd0)

`LINK(core_ready, dut.core.ready)
`LINK(core_keyed, dut.core.keyed)
`LINK(core_counter, dut.core.counter)
`DEFINE(ready, 1, core_ready)
`DEFINE(keyed, 1, core_keyed)
`DEFINE(next_counter, 1, core_counter)
