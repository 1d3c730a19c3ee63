// Packets with stalls and with writes in their midst. In a rough run, faults keep them short.
reg [7:0] age = 0;
reg rough = 0;
always @(posedge clk) begin
  age <= age + !(&age);
  if (age == 0) rough <= `ONE_IN(2);
end
`TRAFFIC(valid, !`ONE_IN(16))
`TRAFFIC(start, ready && `ONE_IN(2) || rough && `ONE_IN(1024))
`TRAFFIC(rst, rough && `ONE_IN(1024))
`TRAFFIC(halt, rough && `ONE_IN(1024))
`TRAFFIC(key_wipe, rough && `ONE_IN(1024))
`TRAFFIC(lost, rough && `ONE_IN(256))
`TRAFFIC(armed, !(rough && `ONE_IN(16)))
`TRAFFIC(key_load, !keyed || busy && `ONE_IN(256) ? any_key_load : 0)
`TRAFFIC(v_load, !keyed || busy && `ONE_IN(256) ? any_v_load : 0)
`TRAFFIC(cancel_write, age < 64 || busy && `ONE_IN(4) ? any_cancel_write : 0)
`TRAFFIC(length_code, rough && `ONE_IN(4) ? any_length_code : 0)
`TRAFFIC(extra_segments, rough || `ONE_IN(4) ? any_extra_segments : 0)
`TRAFFIC(threshold, rough && `ONE_IN(16) ? any_threshold : {LANES{any_threshold[31:0] & 16 * LIMIT | 32'd1}})
