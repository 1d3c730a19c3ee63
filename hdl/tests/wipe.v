// Two generators with different keys are wiped together. Prints the last clock, counted from the
// wipe, on which any of their state still differs.
module bench;
  reg clk = 0, load = 1, wipe = 0;
  always #1 clk = !clk;

  `define GENERATOR(name, key_value) \
    t_sts name ( \
      .clk(clk), .rst(1'b0), .key(key_value), .key_load({16{load}}), .key_wipe(wipe), .v(128'd7), \
      .v_load({16{load}}), .start(1'b0), .blocks(11'd0), .halt(1'b0), .advance(1'b0) \
    );
  `GENERATOR(a, {4{32'h01234567}})
  `GENERATOR(b, {4{32'hfedc5a98}})

  `define DIFFERS(path) (a.path !== b.path)
  integer clock, word, last = 0;
  initial begin
    @(negedge clk) load = 0;
    repeat (700) @(negedge clk);
    wipe = 1;
    for (clock = 1; clock <= 1000; clock = clock + 1) begin
      @(negedge clk) wipe = 0;
      if (`DIFFERS(store.frozen_key) || `DIFFERS(aes.ciphertext) || `DIFFERS(aes.schedule.halves_11)
        || `DIFFERS(aes.sbox_input) || `DIFFERS(half_word)) last = clock;
      for (word = 0; word < 32; word = word + 1)
        if (`DIFFERS(queue.words[word]) || `DIFFERS(aes.state_0.words[word%16])
          || `DIFFERS(aes.state_1.words[word%16])) last = clock;
    end
    $display("%0d", last);
    $finish;
  end
endmodule
