// The inputs of the core's generator, but for `sts_advance`. An illegal length counts as the longest.
wire starting = valid && start && !rst;
wire [10:0] blocks = (extra_segments + 11'd1) << (length_code > 4 ? 3'd4 : length_code) << (bprf ? 3 : 4);
wire [10:0] spent = starting ? blocks : 11'd0;

`DEFINE(dut.sts.rst, 1, rst)
`DEFINE(dut.sts.key, 1, key)
`DEFINE(dut.sts.key_load, 1, key_load)
`DEFINE(dut.sts.key_wipe, 1, key_wipe)
`DEFINE(dut.sts.v, 1, v)
`DEFINE(dut.sts.v_load, 1, v_load)
`DEFINE(dut.sts.start, 1, starting)
`DEFINE(dut.sts.blocks, starting, blocks)
`DEFINE(dut.sts.halt, 1, !busy)
