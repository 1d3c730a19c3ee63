// A 7-series block RAM, in the modes that Yosys maps memories to. Yosys has no model of its own.
// A mode that is not modelled ends the simulation.
module @NAME@ (
    input CLKARDCLK, CLKBWRCLK, ENARDEN, ENBWREN, REGCEAREGCE, REGCEB,
    input RSTRAMARSTRAM, RSTRAMB, RSTREGARSTREG, RSTREGB,
    input [@ADDRESS_BITS@-1:0] ADDRARDADDR, ADDRBWRADDR,
    input [8*@BYTES@-1:0] DIADI, DIBDI,
    input [@BYTES@-1:0] DIPADIP, DIPBDIP, WEA,
    input [2*@BYTES@-1:0] WEBWE,
    output [8*@BYTES@-1:0] DOADO, DOBDO,
    output [@BYTES@-1:0] DOPADOP, DOPBDOP
);
  parameter integer DOA_REG = 0, DOB_REG = 0;
  parameter integer READ_WIDTH_A = 0, READ_WIDTH_B = 0, WRITE_WIDTH_A = 0, WRITE_WIDTH_B = 0;
  parameter [87:0] WRITE_MODE_A = "WRITE_FIRST", WRITE_MODE_B = "WRITE_FIRST";
  parameter [39:0] RAM_MODE = "TDP", RAM_EXTENSION_A = "NONE", RAM_EXTENSION_B = "NONE";
  parameter [35:0] INIT_A = 0, INIT_B = 0, SRVAL_A = 0, SRVAL_B = 0;
  parameter [255:0] @INIT_PARAMETERS@;

  // The bytes on one port. In SDP mode, the widest word takes the pins of both.
  localparam BYTES = @BYTES@;
  localparam DEPTH = 1024 * BYTES;
  localparam WIDE_READ = READ_WIDTH_A == 18 * BYTES, WIDE_WRITE = WRITE_WIDTH_B == 18 * BYTES;

  // Each has its parity bit on top. A word is {8 parity bits, 64 data bits}.
  reg [8:0] bytes[0:DEPTH-1];
  reg [71:0] out_a, out_b;

  function [71:0] word_of(input [35:0] value, input integer width);
    word_of = width < 9 ? value : {8'd0 | value >> width / 9 * 8, 28'd0, value & ~(~36'd0 << width / 9 * 8)};
  endfunction

  function [71:0] first_word(input [35:0] a, input [35:0] b, input integer width);
    reg [71:0] upper;
    begin
      upper = word_of(b, 9 * BYTES);
      first_word = width != 18 * BYTES ? word_of(a, width)
          : word_of(a, 9 * BYTES) | {upper[71:64] << BYTES, upper[63:0] << 8 * BYTES};
    end
  endfunction

  function integer first_byte(input [15:0] address, input integer width);
    first_byte = address / 8 % DEPTH & ~(width < 9 ? 0 : width / 9 - 1);
  endfunction

  function [71:0] stored(input [15:0] address, input integer width);
    integer i;
    begin
      stored = 0;
      if (width < 9) stored = bytes[first_byte(address, width)] >> (address[2:0] & ~(width - 1)) & ~(~0 << width);
      for (i = 0; i < width / 9; i = i + 1)
        {stored[64+i], stored[8*i+:8]} = bytes[first_byte(address, width)+i];
    end
  endfunction

  // What byte i of the word at `address` holds after a write.
  function [8:0] written(input [15:0] address, input integer width, input [71:0] word, input integer i);
    reg [8:0] mask;
    begin
      mask = ~(~0 << width) << (address[2:0] & ~(width - 1));
      written = width >= 9 ? {word[64+i], word[8*i+:8]}
          : bytes[first_byte(address, width)] & ~mask | word << (address[2:0] & ~(width - 1)) & mask;
    end
  endfunction

  // What a port reads while it writes the enabled bytes of `word`.
  function [71:0] own_read(input [71:0] old, input [71:0] held, input [71:0] word, input [7:0] enables, input [87:0] mode);
    integer i;
    begin
      own_read = enables != 0 && mode == "NO_CHANGE" ? held : old;
      for (i = 0; i < BYTES; i = i + 1)
        if (enables[i] && mode == "WRITE_FIRST") {own_read[64+i], own_read[8*i+:8]} = {word[64+i], word[8*i+:8]};
    end
  endfunction

  wire [71:0] in_a = {8'd0 | DIPADIP, 64'd0 | DIADI};
  wire [71:0] in_b = WIDE_WRITE ? {8'd0 | {DIPBDIP, DIPADIP}, 64'd0 | {DIBDI, DIADI}} : {8'd0 | DIPBDIP, 64'd0 | DIBDI};
  wire [7:0] enables_a = WRITE_WIDTH_A != 0 && ENARDEN ? WEA & ~(~0 << (WRITE_WIDTH_A + 8) / 9) : 0;
  wire [7:0] enables_b = WRITE_WIDTH_B != 0 && ENBWREN ? WEBWE & ~(~0 << (WRITE_WIDTH_B + 8) / 9) : 0;
  assign {DOPADOP, DOADO} = {out_a[64+:BYTES], out_a[0+:8*BYTES]};
  assign {DOPBDOP, DOBDO} = WIDE_READ ? {out_a[64+BYTES+:BYTES], out_a[8*BYTES+:8*BYTES]} : {out_b[64+:BYTES], out_b[0+:8*BYTES]};

  // Only a READ_FIRST write lets the other port read the same word on that clock.
  function clash(input integer read_width, input integer write_width);
    clash = (ADDRARDADDR ^ ADDRBWRADDR) % (8 * DEPTH) < (read_width > write_width ? read_width : write_width) * 8 / 9 + (read_width < 9 && write_width < 9);
  endfunction

  // Icarus would build a constant afresh for each byte.
  reg [8*DEPTH-1:0] first_data;
  reg [DEPTH-1:0] first_parity;
  integer n, a, b;
  initial begin
    if (DOA_REG || DOB_REG || RAM_EXTENSION_A != "NONE" || RAM_EXTENSION_B != "NONE") begin
      $display("%m: output registers and cascades of block RAM are not modelled");
      $finish;
    end
    first_data = {@INIT@};
    first_parity = {@INITP@};
    for (n = 0; n < DEPTH; n = n + 1) bytes[n] = {first_parity[n], first_data[8*n+:8]};
    out_a = first_word(INIT_A, INIT_B, READ_WIDTH_A);
    out_b = word_of(INIT_B, READ_WIDTH_B);
  end

  always @(posedge CLKARDCLK) begin
    if (ENARDEN && READ_WIDTH_A != 0) begin
      out_a <= own_read(stored(ADDRARDADDR, READ_WIDTH_A), out_a, in_a, enables_a, WRITE_MODE_A);
      if (WRITE_MODE_B != "READ_FIRST" && enables_b != 0 && clash(READ_WIDTH_A, WRITE_WIDTH_B)) out_a <= 72'bx;
      if (RSTRAMARSTRAM) out_a <= first_word(SRVAL_A, SRVAL_B, READ_WIDTH_A);
    end
    for (a = 0; a < (WRITE_WIDTH_A + 8) / 9; a = a + 1)
      if (enables_a[a]) bytes[first_byte(ADDRARDADDR, WRITE_WIDTH_A)+a] <= written(ADDRARDADDR, WRITE_WIDTH_A, in_a, a);
  end

  always @(posedge CLKBWRCLK) begin
    if (ENBWREN && READ_WIDTH_B != 0) begin
      out_b <= own_read(stored(ADDRBWRADDR, READ_WIDTH_B), out_b, in_b, enables_b, WRITE_MODE_B);
      if (WRITE_MODE_A != "READ_FIRST" && enables_a != 0 && clash(READ_WIDTH_B, WRITE_WIDTH_A)) out_b <= 72'bx;
      if (RSTRAMB) out_b <= word_of(SRVAL_B, READ_WIDTH_B);
    end
    for (b = 0; b < (WRITE_WIDTH_B + 8) / 9; b = b + 1)
      if (enables_b[b]) bytes[first_byte(ADDRBWRADDR, WRITE_WIDTH_B)+b] <= written(ADDRBWRADDR, WRITE_WIDTH_B, in_b, b);
  end
endmodule
