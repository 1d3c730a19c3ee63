// A RAM that remembers one word, and reads as any value elsewhere. `word` is the real RAM's at
// `watched` whatever `watch` does, so a harness may drive that to choose the word.
module ram (
  input wire clk,
  input wire write,
  input wire [ADDRESS_TOP:0] write_address,
  input wire [DATA_TOP:0] write_data,
  input wire [ADDRESS_TOP:0] read_address,
  output wire [DATA_TOP:0] read_data
);
  (* free *) wire any_watch;
  (* free *) wire [DATA_TOP:0] any_word;
  wire watch = any_watch;
  reg [ADDRESS_TOP:0] watched = 0;
  reg [DATA_TOP:0] word = 0;
  always @(posedge clk)
    if (write && (watch || write_address == watched)) {watched, word} <= {write_address, write_data};
  assign read_data = read_address == watched ? word : any_word;
endmodule

// The same for a block RAM, in which a word is also any value on the clock of its write.
module block_ram (
  input wire clk,
  input wire write,
  input wire [ADDRESS_TOP:0] write_address,
  input wire [DATA_TOP:0] write_data,
  input wire [ADDRESS_TOP:0] read_address,
  output wire [DATA_TOP:0] read_data
);
  (* free *) wire any_watch;
  (* free *) wire [DATA_TOP:0] any_word;
  wire watch = any_watch;
  reg [ADDRESS_TOP:0] watched = 0;
  reg [DATA_TOP:0] word = 0, fetched = 0, held = 0;
  always @(posedge clk) begin
    if (write && (watch || write_address == watched)) {watched, word} <= {write_address, write_data};
    fetched <= read_address == watched && !(write && write_address == watched) ? word : any_word;
    held <= fetched;
  end
  assign read_data = held;
endmodule
