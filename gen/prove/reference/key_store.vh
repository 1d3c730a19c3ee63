// The next packet's key and V. `spent` is the count of blocks of a packet that starts on this clock.
reg [127:0] next_key = 0, next_v = 0;
reg [15:0] key_bytes = 0;
integer each_byte;
always @(posedge clk) begin
  next_v[31:0] <= next_v[31:0] + spent;
  for (each_byte = 0; each_byte < 16; each_byte = each_byte + 1) begin
    if (key_load[each_byte]) next_key[8*each_byte+:8] <= key[8*each_byte+:8];
    if (v_load[each_byte]) next_v[8*each_byte+:8] <= v[8*each_byte+:8];
  end
  key_bytes <= key_bytes | key_load;
  if (key_wipe) {next_key, key_bytes} <= 0;
end
`DELAY(32, shown_counter, next_v[31:0], 1)

`DEFINE(keyed, 1, &key_bytes)
`DEFINE(counter, 1, shown_counter)
