// The two RAMs. The design's must be these, word for word, with numbers for the names in capitals.
module ram (
  input wire clk,
  input wire write,
  input wire [ADDRESS_TOP:0] write_address,
  input wire [DATA_TOP:0] write_data,
  input wire [ADDRESS_TOP:0] read_address,
  output wire [DATA_TOP:0] read_data
);
  (* ram_style = "distributed" *) reg [DATA_TOP:0] words [0:LAST_WORD];
  integer i;
  initial for (i = 0; i < DEPTH; i = i + 1) words[i] = DATA_BITS'd0;
  always @(posedge clk) if (write) words[write_address] <= write_data;
  assign read_data = words[read_address];
endmodule

module block_ram (
  input wire clk,
  input wire write,
  input wire [ADDRESS_TOP:0] write_address,
  input wire [DATA_TOP:0] write_data,
  input wire [ADDRESS_TOP:0] read_address,
  output wire [DATA_TOP:0] read_data
);
  (* ram_style = "block", no_rw_check *) reg [DATA_TOP:0] words [0:LAST_WORD];
  reg [DATA_TOP:0] fetched;
  reg [DATA_TOP:0] held;
  integer i;
  initial for (i = 0; i < DEPTH; i = i + 1) words[i] = DATA_BITS'd0;
  initial fetched = DATA_BITS'd0;
  initial held = DATA_BITS'd0;
  always @(posedge clk) if (write) words[write_address] <= write_data;
  always @(posedge clk) fetched <= words[read_address];
  always @(posedge clk) held <= fetched;
  assign read_data = held;
endmodule
