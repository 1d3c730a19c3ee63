// AES-128 as FIPS-197 gives it, a round at a time. `load` and `advance_round` only say when to work:
// whatever they do, `next_state` in round 10 is the encryption of `aes_block` under `aes_key`.
// Byte i of a block, with 0 in the high bits, is in row i % 4 and column i / 4.
`define BYTE(bits, i) bits[127-8*(i)-:8]
reg [127:0] aes_key = 0, aes_block = 0, state = 0, round_key = 0;
reg [7:0] round_constant = 0;
reg [3:0] round = 0;

function [7:0] doubled(input [7:0] a);
  doubled = {a[6:0], 1'b0} ^ (a[7] ? 8'h1b : 8'h00);
endfunction

function [31:0] mix_column(input [7:0] a, input [7:0] b, input [7:0] c, input [7:0] d);
  mix_column = {doubled(a) ^ doubled(b) ^ b ^ c ^ d, a ^ doubled(b) ^ doubled(c) ^ c ^ d,
    a ^ b ^ doubled(c) ^ doubled(d) ^ d, doubled(a) ^ a ^ b ^ c ^ doubled(d)};
endfunction

wire [31:0] rotated = {round_key[23:0], round_key[31:24]}, rotated_substituted;
reference_sbox key_sbox_# (rotated[8*#+:8], rotated_substituted[8*#+:8]); // each of 4
wire [31:0] word_0 = round_key[127:96] ^ rotated_substituted ^ {round_constant, 24'd0};
wire [31:0] word_1 = round_key[95:64] ^ word_0, word_2 = round_key[63:32] ^ word_1;
wire [127:0] next_round_key = {word_0, word_1, word_2, round_key[31:0] ^ word_2};

wire [127:0] shifted, substituted, mixed;
assign `BYTE(shifted, #) = `BYTE(state, (# + 4 * (# % 4)) % 16); // each of 16
reference_sbox sbox_# (`BYTE(shifted, #), `BYTE(substituted, #)); // each of 16
assign mixed[127-32*#-:32] = mix_column(`BYTE(substituted, 4 * #), `BYTE(substituted, 4 * # + 1), `BYTE(substituted, 4 * # + 2), `BYTE(substituted, 4 * # + 3)); // each of 4
wire [127:0] next_state = (round == 10 ? substituted : mixed) ^ next_round_key;

always @(posedge clk)
  if (load) begin
    {aes_key, aes_block} <= {cipher_key, block};
    {state, round_key, round_constant, round} <= {block ^ cipher_key, cipher_key, 8'h01, 4'd1};
  end else if (advance_round && round >= 1 && round < 10)
    {state, round_key, round_constant, round} <= {next_state, next_round_key, doubled(round_constant), round + 4'd1};

`CLAIM(block_i_is_of_v_plus_i, !ciphertext_valid || round == 10 && aes_key == cipher_key && aes_block == block)
`DEFINE(ciphertext, ciphertext_valid, next_state[{~half_words[2:0], 4'd0}+:16])
