// Short packets, with writes in their midst.
`TRAFFIC(start, ready && `ONE_IN(2) || `ONE_IN(4096))
`TRAFFIC(blocks, any_blocks[2:0])
`TRAFFIC(advance, !`ONE_IN(16))
`TRAFFIC(rst, `ONE_IN(4096))
`TRAFFIC(halt, `ONE_IN(1024))
`TRAFFIC(key_wipe, `ONE_IN(4096))
`TRAFFIC(key_load, !keyed || busy && `ONE_IN(64) || `ONE_IN(1024) ? any_key_load : 0)
`TRAFFIC(v_load, !keyed || busy && `ONE_IN(64) || `ONE_IN(1024) ? any_v_load : 0)
