// From the cipher's inputs to its output, a round at a time.
`DEPTH(1)
`include "sts_traffic.vh"
// Many keys and V, most of them for one block each.
`TRAFFIC(start, ready && `ONE_IN(256))
`TRAFFIC(key_load, {16{!keyed || ready && `ONE_IN(32)}})
`TRAFFIC(v_load, key_load)
`include "blocks.vh"
`include "schedule.vh"
wire load = first && step == 9, advance_round = !first && step == 9;

// Said first and once, so that the solver need not find it again inside every other check.
wire [159:0] sbox_in = {shifted, rotated}, sbox_out = {substituted, rotated_substituted};
`DELAY(321, last_sbox, {1'b1, sbox_out, sbox_in}, 1)
`LEMMA(steady_#, !last_sbox[320] || last_sbox[8*#+:8] != sbox_in[8*#+:8] || last_sbox[160+8*#+:8] == sbox_out[8*#+:8]) // each of 20
`include "aes.vh"

// What this round reads and makes. The first only adds the key.
wire [127:0] new_key = first ? cipher_key : next_round_key;
wire [127:0] new_state = first ? block ^ cipher_key : next_state;
`define HALF(bits, i) bits[127-16*((i)&7)-:16]

`LEMMA(counter_ready, !first || step < 2 || cipher_input == block)
`LEMMA(rounds, first && !ending || round == (ending ? 10 : rounds_done + 1) && aes_key == cipher_key && aes_block == block)
`LEMMA(round_constant, first || round_constant == dut.aes.round_constant)
`LEMMA(writes, (first && step == 0 || dut.aes.writing == (in_round >= 3 && in_round <= 10))
  && (in_round < 3 || dut.aes.position == step[2:0] - 3'd1))

// Half-word i is at the S-boxes on clock i + 1 of a round, and is written on clock i + 3.
`LEMMA(read_#, first || in_round != # + 1 || dut.aes.sbox_input == `HALF(shifted, #)) // each of 8
`LEMMA(substituted_#, first || in_round != # + 2 || dut.aes.substituted == `HALF(substituted, #)) // each of 8
`LEMMA(own_#, first || in_round != # + 3 || dut.aes.own_half == `HALF(substituted, #)) // each of 8
`LEMMA(other_#, first || in_round != # + 3 || dut.aes.other_half == `HALF(substituted, # ^ 1)) // each of 8

// The key's last word takes the S-boxes between two rounds.
`LEMMA(rotating, in_round != 11 || dut.aes.sbox_input == new_key[23:8])
`LEMMA(rotating_0, first || in_round != 0 || dut.aes.sbox_input == rotated[15:0] && dut.aes.substituted == rotated_substituted[31:16])
`LEMMA(rotating_1, first || in_round != 1 || dut.aes.substituted == rotated_substituted[15:0] && dut.aes.own_half == rotated_substituted[31:16])
`LEMMA(rotating_2, first || in_round != 2 || dut.aes.own_half == rotated_substituted[15:0]
  && dut.aes.schedule.feedback == (rotated_substituted[31:16] ^ {round_constant, 8'd0}))
`LEMMA(rotating_3, first || in_round != 3 || dut.aes.schedule.feedback == rotated_substituted[15:0])

wire [15:0] halves [0:11];
assign halves[#] = dut.aes.schedule.halves_#; // each of 12
`LEMMA(old_key_#, first || in_round > # + 2 || halves[in_round+9-#] == `HALF(round_key, #)) // each of 8
`LEMMA(new_key_#, in_round < # + 3 || halves[in_round-3-#] == `HALF(new_key, #)) // each of 8
`LEMMA(feedback, in_round < 4 || dut.aes.schedule.feedback == halves[1])
`LEMMA(last_half, !ending || dut.aes.own_half == `HALF(substituted, 7) && halves[0] == `HALF(next_round_key, 7))

wire [15:0] ram [0:15];
assign ram[#] = {dut.aes.state_0.words[#], dut.aes.state_1.words[#]}; // each of 16
`LEMMA(old_state_#, first || (dut.aes.bank ? ram[8+#] : ram[#]) == `HALF(state, #)) // each of 8
`CLAIM(each_round_makes_half_word_#, in_round != # + 3 || ciphertext == `HALF(new_state, #)) // each of 8
`LEMMA(new_state_#, in_round < # + 4 || (dut.aes.bank ? ram[#] : ram[8+#]) == `HALF(new_state, #)) // each of 8

`COVER(a_second_block_is_made, ending && half_words > 8 && cipher_key != 0)
