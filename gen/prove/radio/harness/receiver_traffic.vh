// The receiver gets legal settings, and then listens. In a rough run, beats are lost and commands
// come at random.
reg [3:0] uptime = 0;
reg rough = 0;
reg [95:0] drawn = 0;
`FREE(96, any_drawn)
always @(posedge clk) begin
  uptime <= uptime + !(&uptime);
  if (uptime == 0) {rough, drawn} <= {`ONE_IN(4), any_drawn};
end
wire has_packet = drawn[62:60] != 0;
// Few runs have no packet, so each of them is made to time out.
wire listens_once = !drawn[0] || !has_packet;
reg [30:0] counted = 0;
always @(posedge clk) counted <= counted + 1;
`TRAFFIC(now, drawn[95:65] + counted)
`TRAFFIC(rst, rough && `ONE_IN(8192))
`TRAFFIC(stop, uptime < 2 || rough && `ONE_IN(4096))
`TRAFFIC(wipe, rough && `ONE_IN(8192))
`TRAFFIC(key_load, uptime < 2 || rough && `ONE_IN(8192) ? any_key_load : 0)
`TRAFFIC(v_load, uptime < 2 || rough && `ONE_IN(8192) ? any_v_load : 0)
`TRAFFIC(lost, rough && `ONE_IN(1024))
`TRAFFIC(listen, !listens_once && (uptime == 4 || rough && `ONE_IN(256)))
`TRAFFIC(listen_once, listens_once && (uptime == 4 || rough && `ONE_IN(256)))
`TRAFFIC(code, 9 + drawn[4:1])
`TRAFFIC(channel, 9)
`TRAFFIC(sync_symbols, 64)
`TRAFFIC(sfd_length, 8)
`TRAFFIC(sfd_nonzero, 255)
`TRAFFIC(bprf, drawn[5])
`TRAFFIC(length_code, &drawn[7:6])
`TRAFFIC(extra_segments, &drawn[9:8])
`TRAFFIC(threshold, 1 + drawn[17:10])
`TRAFFIC(clock_limit, drawn[30:18])
`TRAFFIC(rise_ticks, drawn[42:31])
`TRAFFIC(max_headroom_ticks, &drawn[44:43] ? 0 : drawn[59:45])
`TRAFFIC(timeout_clocks, has_packet ? 0 : 1 + (drawn[64:63] << 3))
