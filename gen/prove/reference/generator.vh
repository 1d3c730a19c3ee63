// The generator's packet: request n gets bit n of the cipher's output under the key and V that were
// last written before the start.
wire [10:0] spent = start && !rst ? blocks : 11'd0;
`include "key_store.vh"
`include "blocks.vh"

reg expected_busy = 0;
reg [7:0] ready_wait = READY_CLOCKS - 2;
reg [10:0] packet_blocks = 0;
reg [17:0] asked = 0;
wire bits_remain = asked[17:7] != packet_blocks;
wire asking = busy && advance && bits_remain;
always @(posedge clk) begin
  expected_busy <= !rst && !key_wipe && (busy ? bits_remain && !start && !halt : start && ready);
  if (rst || start || key_wipe || key_load != 0 || v_load != 0) ready_wait <= READY_CLOCKS - 1;
  else if (busy) ready_wait <= READY_CLOCKS - 2;
  else if (ready_wait != 0) ready_wait <= ready_wait - 1;
  if (!busy) {asked, packet_blocks} <= {18'd0, blocks};
  else if (asking) asked <= asked + 1;
end
`DEFINE(ready, 1, keyed && ready_wait == 0)
`DEFINE(busy, 1, expected_busy)

// The cipher has the packet's key and V from its restart to the packet's end.
`DELAY(257, earlier, {restart, cipher_key, cipher_v}, 1)
`CLAIM(ready_means_the_last_key_and_v, !ready || cipher_key == next_key && cipher_v == next_v && !restart)
`CLAIM(key_and_v_hold, !(busy && restart) && (earlier[256] || {cipher_key, cipher_v} == earlier[255:0]))

// Any one bit n of the cipher's output. `made_n` is low until it has been made.
`FREE(18, any_n)
reg [17:0] n = 0;
reg bit_n = 0, made_n = 0;
always @(posedge clk) begin
  if (ciphertext_valid && half_words == n[17:4]) {made_n, bit_n} <= {1'b1, ciphertext[~n[3:0]]};
  if (restart) {made_n, n} <= guided ? any_n[9:0] : any_n;
end
`DELAY(4, answer, {asking, asking && asked == n, made_n, bit_n}, GENERATOR_CLOCKS)
`DEFINE(valid, 1, answer[3])
`DEFINE(negative, !valid || answer[2], valid && answer[0])
`CLAIM(no_bit_is_left_over, !answer[2] || answer[1])
