// What a harness is written in. Every input of the top is free on every clock.
//
//   DEFINE      a port or a link equals the reference's value whenever a condition holds. It becomes
//               a CLAIM
//   CLAIM       what is proved
//   LEMMA       a fact about internal state that makes the claims inductive; proved, never assumed
//   ASSUME      what another proof shows of the inputs. A run that breaks it ends there
//   COVER       a situation that random traffic must reach, or the claims might be vacuous
//   DEPTH       the clocks of history that the induction may use
//   LINK        names a wire of the design
//   ABSTRACT    lets a link take any value, in place of the one that drives it
//   ANY_BLOCK   lets every output of some blocks take any value
//   STEER       lets a wire take any value, ANY, but gives it this one in the random traffic
//   CONSTANT    a localparam of a block, for lemmas. A wrong value can only make one fail
//   CUT         drives a wire of the design from the harness
//   MAY_DIFFER  registers that may differ between `dut` and `twin`. Each other one gets a lemma
//               that it does not
//   TRAFFIC     an input's value in the random traffic, which runs with `guided` set. No proof does
`default_nettype none

`define CLAIM(name, holds) wire holds_``name = |(holds);
`ifdef CLAIMS_ONLY
  `define LEMMA(name, holds) wire holds_``name = 1;
`else
  `define LEMMA(name, holds) `CLAIM(name, holds)
`endif
`define COVER(name, reached) wire reached_``name = |(reached);
`define FREE(bits, name) (* free *) wire [(bits)-1:0] name;

// `value` as it was some clocks ago.
`define DELAY(bits, name, value, clocks) \
  wire [(bits)-1:0] name``_now = value; \
  reg [(bits)*(clocks)-1:0] name``_line = 0; \
  always @(posedge clk) name``_line <= {name``_line, name``_now}; \
  wire [(bits)-1:0] name = name``_line[(bits)*((clocks)-1)+:(bits)];

// A constant of any value. What is proved for it while it equals `value` is proved for `value`,
// and the solver sees the logic that it feeds once, not once a clock.
`define PIN(bits, name, value) \
  reg [(bits)-1:0] name``_constant; \
  always @(posedge clk) name``_constant <= name``_constant; \
  wire [(bits)-1:0] name = guided ? value : name``_constant;
