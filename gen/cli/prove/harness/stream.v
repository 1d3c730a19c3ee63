// A packet's bit n comes from the cipher's output for V + n / 128, under the key and V last
// written. No bit is repeated, skipped, or left over from an earlier packet.
module harness (input wire clk);
  `FREE(128, key)
  `FREE(128, v)
  `ifdef FORMAL
    (* free *) wire rst, key_wipe, start, halt, advance;
    (* free *) wire [15:0] key_load, v_load;
    (* free *) wire [10:0] blocks;
  `else
    reg rst = 0, key_wipe = 0, start = 0, halt = 0, advance = 0;
    reg [15:0] key_load = 0, v_load = 0;
    reg [10:0] blocks = 8;
    always @(posedge clk) begin
      start <= dut.ready && !start;
      advance <= !`ONE_IN(64);
      halt <= `ONE_IN(4096);
      rst <= `ONE_IN(4096);
      key_load <= !dut.keyed || dut.busy && `ONE_IN(512) ? $random : 0;
      v_load <= !dut.keyed || dut.busy && `ONE_IN(512) ? $random : 0;
    end
  `endif
  wire ready, busy, valid, negative;
  NAME_sts dut (
    .clk(clk), .rst(rst), .key(key), .key_load(key_load), .key_wipe(key_wipe), .v(v),
    .v_load(v_load), .start(start), .blocks(blocks), .halt(halt), .advance(advance),
    .ready(ready), .busy(busy), .valid(valid), .negative(negative)
  );
  `FREE(16, any_ciphertext)
  `ABSTRACT(dut.aes_ciphertext, any_ciphertext)

  // The next packet's key and V, as the ports define them.
  reg [127:0] next_key = 0, next_v = 0;
  integer i;
  always @(posedge clk) begin
    if (start && !rst) next_v[31:0] <= next_v[31:0] + blocks;
    for (i = 0; i < 16; i = i + 1) begin
      if (key_load[i]) next_key[8*i+:8] <= key[8*i+:8];
      if (v_load[i]) next_v[8*i+:8] <= v[8*i+:8];
    end
    if (key_wipe) next_key <= 0;
  end

  // The cipher's half-words since it restarted, and any one bit n among them.
  `FREE(18, any_index)
  wire restart = dut.aes.restart;
  wire [127:0] frozen_v = {dut.aes.plaintext[127:32], dut.store.frozen_counter};
  reg [17:0] n = 0, asked = 0;
  reg [13:0] half_words = 0;
  reg [10:0] packet_blocks = 0;
  reg bit_n = 0, was_restart = 1;
  reg [255:0] key_and_v_before = 0;
  reg [2:1] due = 0, due_n = 0, expected = 0;
  wire asking = busy && advance && asked[17:7] != packet_blocks;
  always @(posedge clk) begin
    if (dut.aes_valid) half_words <= half_words + 1;
    if (dut.aes_valid && half_words == n[17:4]) bit_n <= dut.aes_ciphertext[~n[3:0]];
    if (restart) {n, half_words} <= {`ifdef FORMAL any_index `else 8'd0, any_index[9:0] `endif, 14'd0};
    if (!busy) {asked, packet_blocks} <= {18'd0, blocks};
    else if (asking) asked <= asked + 1;
    due <= {due[1], asking};
    due_n <= {due_n[1], asking && asked == n};
    expected <= {expected[1], bit_n};
    was_restart <= restart;
    key_and_v_before <= {dut.aes.key, frozen_v};
  end

  // The cipher takes the counter's half-words in steps 6 and 7 of its first round.
  wire first = dut.aes.first_round, last = dut.aes.last_round;
  wire [3:0] step = dut.aes.step;
  wire [31:0] block_counter = frozen_v[31:0] + half_words[13:3];
  `CLAIM(ready_means_the_last_key_and_v, !ready || dut.aes.key == next_key && frozen_v == next_v)
  `CLAIM(key_and_v_hold, !(busy && restart) && (was_restart || {dut.aes.key, frozen_v} == key_and_v_before))
  `CLAIM(block_i_is_of_v_plus_i, !first || step < 6 || dut.aes.plaintext[31:0] == block_counter)
  `CLAIM(a_bit_for_every_request, valid == due[2] && (valid || !negative))
  `CLAIM(bit_n_is_the_ciphers_bit_n, !due_n[2] || negative == expected[2])

  wire [127:0] stored_key;
  wire [95:0] stored_upper_v;
  wire [31:0] settling_counter;
  wire [31:0] advanced = dut.store.advanced;
  assign stored_key[8*#+:8] = dut.store.next_key_#; // each of 16
  assign stored_upper_v[8*#+:8] = dut.store.next_upper_v_#; // each of 12
  assign settling_counter[8*#+:8] = dut.store.counter_load[#] ? dut.store.counter_written[8*#+:8] : advanced[8*#+:8]; // each of 4
  `LEMMA(stored, stored_key == next_key && {stored_upper_v, settling_counter} == next_v)
  `LEMMA(counter_at_rest, dut.touched || dut.store.spent_blocks == 0 && dut.store.counter_load == 0)
  `LEMMA(stale, dut.stale || !busy && !dut.touched && dut.bits_sent == 0 && dut.aes.key == next_key && frozen_v == next_v)
  `LEMMA(asked_in_step, !busy || dut.primed && dut.bits_sent == asked && dut.packet_blocks == packet_blocks)

  // Where the cipher is among the 128 clocks of a block.
  reg [3:0] round;
  always @* case (dut.aes.round_constant)
    8'h01: round = 0;
    8'h02: round = 1;
    8'h04: round = 2;
    8'h08: round = 3;
    8'h10: round = 4;
    8'h20: round = 5;
    8'h40: round = 6;
    8'h80: round = 7;
    8'h1b: round = 8;
    8'h36: round = 9;
    default: round = 15;
  endcase
  wire [3:0] in_round = step + 4'd2;
  wire [7:0] clock = first ? step : 8'd10 + 8'd12 * round + in_round;
  wire ending = dut.aes_valid && first;
  `LEMMA(cipher_state, first ? step <= 9 && !last && (step == 0 || round == 0)
    : round <= 9 && in_round <= 11 && clock <= 127 && last == (round == 9))
  `LEMMA(cipher_output, (ending ? clock == 0 : dut.aes_valid == (clock > 120))
    && (!dut.aes_valid || dut.aes_position == clock[2:0] - 3'd1)
    && half_words == {dut.blocks_made, dut.aes_valid ? dut.aes_position : 3'd0})

  // The cipher stays more than a block ahead of the reader, and at most four.
  wire [10:0] blocks_ahead = dut.blocks_made + ending - dut.bits_sent[17:7];
  wire [9:0] clocks_ahead = {blocks_ahead[2:0], clock[6:0]};
  `LEMMA(never_overwrites, blocks_ahead <= 4 && clocks_ahead <= 512)
  `LEMMA(never_runs_dry, dut.primed ? clocks_ahead >= 129 + dut.bits_sent[6:0] : dut.blocks_made == 0 && dut.bits_sent == 0)

  wire [31:0] queued_bits;
  wire [15:0] queued_# = dut.queue.words[#]; // each of 32
  assign queued_bits[#] = queued_#[~n[3:0]]; // each of 32
  wire [13:0] read_block = {dut.bits_sent[17:7], 3'd0};
  wire [13:0] n_ahead = n[17:4] - read_block, made_ahead = half_words - read_block;
  `LEMMA(n_in_queue, n_ahead >= made_ahead || queued_bits[n[8:4]] == bit_n)

  `COVER(bit_n_is_sent, due_n[2] && n > 512)
endmodule
