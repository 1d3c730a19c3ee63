// Every send starts the generator, which moves V past the packet's blocks. Each of its bits is the
// polarity of one pulse at most, and a send that is inhibited gives no pulse.
`LINK(sts_valid, dut.generator.valid)
`LINK(sts_negative, dut.generator.negative)
`LINK(sts_keyed, dut.generator.keyed)
`LINK(sts_counter, dut.generator.counter)
`LINK(frame_pulse, dut.framer.pulse)
`LINK(frame_negative, dut.framer.negative)
`LINK(pulse, dut.shaper.pulse)
`LINK(negative, dut.shaper.negative)

wire [10:0] blocks = (extra_segments + 11'd1) << (length_code > 4 ? 3'd4 : length_code) << (bprf ? 3 : 4);
`DEFINE(dut.generator.rst, 1, rst)
`DEFINE(dut.generator.key, 1, key)
`DEFINE(dut.generator.key_load, 1, key_load)
`DEFINE(dut.generator.key_wipe, 1, key_wipe)
`DEFINE(dut.generator.v, 1, v)
`DEFINE(dut.generator.v_load, 1, v_load)
`DEFINE(dut.generator.start, 1, send)
`DEFINE(dut.generator.blocks, send, blocks)
`DEFINE(dut.generator.halt, 1, !busy)
`DEFINE(keyed, 1, sts_keyed)
`DEFINE(counter, 1, sts_counter)

reg allowed = 0;
always @(posedge clk) allowed <= !inhibit && !rst && (send ? !busy : allowed && !halt && !key_wipe);
`DEFINE(pulse, 1, pulse && busy && allowed && (frame_pulse || sts_valid))
`DEFINE(negative, 1, sts_negative || frame_pulse && frame_negative)

// A pulse lasts two beats, and begins on the first one's first sample.
localparam [255:0] SHAPE = {16'd53, -16'd58, 16'd11, 16'd141, -16'd359, 16'd258, 16'd328, -16'd815,
  16'd1085, 16'd834, -16'd4629, -16'd497, 16'd13069, 16'd14994, 16'd5418, 16'd198};
function [15:0] term(input [1:0] chip, input [15:0] level);
  term = chip[1] ? -level : chip[0] ? level : 0;
endfunction
`DELAY(2, beginning, {pulse && negative, pulse && !negative}, 2)
`DELAY(2, ending, beginning, 1)
wire [16*DAC_WORDS-1:0] shaped;
`ifdef HAS_REAL_DAC
  // Real samples are the same pulse, more finely sampled, times the carrier of the packet's channel.
  reg [3:0] packet_channel = 0;
  always @(posedge clk) if (!busy) packet_channel <= channel;
  `DELAY(4, sent_channel, packet_channel, 2)
  wire [16*CHIP_WORDS-1:0] carrier;
  assign carrier[16*#+:16] = CARRIERS_#[16*sent_channel+:16]; // each of CHIP_WORDS
  wire signed [15:0] envelope_# = term(beginning, ENVELOPE[16*#+:16]) + term(ending, ENVELOPE[16*(DAC_WORDS+#)+:16]); // each of DAC_WORDS
  wire signed [31:0] product_# = envelope_# * $signed(carrier[16*(#%CHIP_WORDS)+:16]) + 8192; // each of DAC_WORDS
  assign shaped[16*#+:16] = product_#[29:14]; // each of DAC_WORDS
`else
  assign shaped[32*#+:32] = {16'd0, term(beginning, SHAPE[16*#+:16]) + term(ending, SHAPE[128+16*#+:16])}; // each of 8
`endif
`DEFINE(samples, 1, shaped)
`DEFINE(chips_plus, 1, beginning[0])
`DEFINE(chips_minus, 1, beginning[1])
