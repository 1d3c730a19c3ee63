// Short packets, whose settings change on every clock. A rough run also disturbs them.
reg [30:0] clocks = 0;
reg rough = 0;
always @(posedge clk) {rough, clocks} <= clocks == 0 ? {`ONE_IN(4), any_now} : {rough, clocks + 31'd1};
`TRAFFIC(now, clocks)
`TRAFFIC(send, ready && `ONE_IN(4) || rough && `ONE_IN(16384))
`TRAFFIC(rst, rough && `ONE_IN(16384))
`TRAFFIC(halt, rough && `ONE_IN(8192))
`TRAFFIC(key_wipe, rough && `ONE_IN(16384))
`TRAFFIC(inhibit, rough && `ONE_IN(16384))
`TRAFFIC(key_load, busy && `ONE_IN(64) ? any_key_load : 0)
`TRAFFIC(v_load, busy && `ONE_IN(64) ? any_v_load : 0)
`TRAFFIC(code, 9 + any_code[4:0])
`TRAFFIC(sync_symbols, `ONE_IN(8) ? 64 : `ONE_IN(8) ? 32 : 16)
`TRAFFIC(sfd_length, any_sfd_length[0] ? 4 : 8)
`TRAFFIC(length_code, `ONE_IN(8) ? any_length_code : 0)
`TRAFFIC(extra_segments, `ONE_IN(2) ? any_extra_segments : 2)
`TRAFFIC(at_ticks, {clocks + 31'd3000, 9'd0} + any_at_ticks[19:0])
`STEER(dut.generator.store.keyed, 1)
