// The cipher's output since it last restarted, in half-words. Block i is that of V + i.
// generator.vh says what the cipher is given, and aes.vh what it must make of that.
`LINK(restart, dut.aes.restart)
`LINK(cipher_key, dut.aes.key)
`LINK(cipher_input, dut.aes.plaintext)
`LINK(first_counter, dut.store.frozen_counter)
`LINK(ciphertext_valid, dut.aes.valid)
`LINK(ciphertext, dut.aes.ciphertext)

wire [127:0] cipher_v = {cipher_input[127:32], first_counter};
reg [13:0] half_words = 0;
always @(posedge clk) half_words <= restart ? 0 : half_words + ciphertext_valid;
wire [127:0] block = {cipher_v[127:32], cipher_v[31:0] + half_words[13:3]};
