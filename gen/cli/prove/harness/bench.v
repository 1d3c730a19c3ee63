// Clocks a harness in Icarus until every cover is reached, or time runs out.
module bench;
  reg clk = 0;
  integer covers_left = 0, min_clocks, max_clocks, seed, skipped;
  always #5 clk = !clk;
  harness harness (.clk(clk));

  initial begin
    if ($test$plusargs("vcd")) begin
      $dumpfile("counterexample.vcd");
      $dumpvars(0, harness);
    end
    if (!$value$plusargs("min_clocks=%d", min_clocks)) $finish;
    if (!$value$plusargs("max_clocks=%d", max_clocks)) $finish;
    if ($value$plusargs("seed=%d", seed)) repeat (seed) skipped = $random;
    repeat (min_clocks) @(posedge clk);
    while (covers_left != 0 && $time < 10 * max_clocks) @(posedge clk);
    $display("finished %0d", $time / 10);
    $finish;
  end
endmodule
