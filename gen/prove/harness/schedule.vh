// Where the cipher is among the 128 clocks of a block. A round has the steps 14, 15, 0 ... 9.
wire first = dut.aes.first_round, last = dut.aes.last_round;
wire [3:0] step = dut.aes.step, in_round = step + 4'd2;
reg [3:0] rounds_done;
always @* case (dut.aes.round_constant)
  8'h01: rounds_done = 0;
  8'h02: rounds_done = 1;
  8'h04: rounds_done = 2;
  8'h08: rounds_done = 3;
  8'h10: rounds_done = 4;
  8'h20: rounds_done = 5;
  8'h40: rounds_done = 6;
  8'h80: rounds_done = 7;
  8'h1b: rounds_done = 8;
  8'h36: rounds_done = 9;
  default: rounds_done = 15;
endcase
wire [7:0] clock = first ? step : 8'd10 + {rounds_done, 3'd0} + {rounds_done, 2'd0} + in_round;
wire ending = ciphertext_valid && first;
`LEMMA(cipher_state, first ? step <= 9 && !last && (step == 0 || rounds_done == 0)
  : rounds_done <= 9 && in_round <= 11 && clock <= 127 && last == (rounds_done == 9))
`LEMMA(cipher_output, (ending ? clock == 0 : ciphertext_valid == (clock > 120))
  && (!ciphertext_valid || dut.aes.position == clock[2:0] - 3'd1)
  && half_words == {dut.blocks_made, ciphertext_valid ? dut.aes.position : 3'd0})
