// Powers the self-test up with the button released, then presses it. Prints the LEDs after each.
module self_test_tb;
  reg clk = 0, rst = 0;
  wire [3:0] led;
  `TOP board (.clk(clk), .rst(rst), .led(led));
  always #5 clk = !clk;
  initial begin
    wait (led[0]) repeat (4) @(negedge clk);
    $write("%b", led);
    rst = 1;
    repeat (8) @(negedge clk);
    $write(" %b", led);
    rst = 0;
    wait (led[0]) repeat (4) @(negedge clk);
    $display(" %b", led);
    $finish;
  end
  initial #300000 $finish;
endmodule
