// What a harness is written in. Each is read twice: by Yosys for the proof, and by Icarus, which
// runs random packets through the same checks to reach the covers and to find counterexamples.
//
//   FREE        an input that may take any value on every clock
//   CLAIM       what is proved
//   LEMMA       a fact about internal state that makes the claims inductive; proved, never assumed
//   COVER       a situation that the simulation must reach, or the claims might be vacuous
//   MAY_DIFFER  registers that may differ between `dut` and `twin`. Each other one gets a lemma
//               that it does not
//   CUT         drives a signal of the design from the harness
//   ABSTRACT    the same, in the proof only
`timescale 1ns / 1ps
`default_nettype none

`ifdef FORMAL
  `define FREE(bits, name) (* free *) wire [(bits)-1:0] name;
  // A check need only hold if every check held on all earlier clocks: that is the induction.
  `define CLAIM(name, holds) \
    reg held_``name = 1; \
    always @(posedge clk) held_``name <= |(holds); \
    always @* begin assume (held_``name); assert (holds); end
  `ifdef CLAIMS_ONLY
    `define LEMMA(name, holds)
  `else
    `define LEMMA(name, holds) `CLAIM(name, holds)
  `endif
  `define COVER(name, reached)
  `define CUT(signal, value)
`else
  `define FREE(bits, name) \
    reg [(bits)-1:0] name = 0; \
    always @(posedge clk) repeat (((bits) + 31) / 32) name <= {name, $random};
  `define CLAIM(name, holds) \
    always @(negedge clk) if ((holds) !== 1'b1) begin \
      $display("refuted %s %0d", `"name`", $time / 10); \
      #1 $finish; \
    end
  `define LEMMA(name, holds)
  `define COVER(name, reached) \
    initial begin \
      $display("wanted %s", `"name`"); \
      #1 bench.covers_left = bench.covers_left + 1; \
      @(negedge clk) while ((reached) !== 1'b1) @(negedge clk); \
      bench.covers_left = bench.covers_left - 1; \
      $display("covered %s %0d", `"name`", $time / 10); \
    end
  `define CUT(signal, value) initial force signal = value;
  `define ONE_IN(n) ($unsigned($random) % (n) == 0)
`endif
`define ABSTRACT(signal, value)
`define MAY_DIFFER(registers)
