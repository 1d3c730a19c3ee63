// Runs a top as standard input says, and prints each change of a watched signal.
// A command is two hex numbers: an input's index and its value, or one of the three below.
`default_nettype none
module firstpath_live (
`ifdef VERILATOR
    input wire live_tick
`endif
);
`ifndef VERILATOR
  reg live_tick = 0;
  always #1 live_tick = !live_tick;
`endif

  localparam LIVE_RUN = 'hfff;  // this many clocks
  localparam LIVE_WATCH = 'hffe;  // this signal
  localparam LIVE_ANSWER = 'hffd;  // once all that came before is done
  localparam LIVE_STDIN = 32'h8000_0000;

  // Signals are read again with the next edge's inputs in place, so a path from an input shows up.
  localparam LIVE_READS_LATE = @READS_LATE@;

  reg live_edge = 0;
  reg live_loaded = 0;
  reg live_ended = 0;
  reg [@WIDEST@-1:0] live_value;
  reg [@COUNT@-1:0] live_watched = 0;
  reg [@COUNT@-1:0] live_fresh = 0;
  reg [63:0] live_clock = 0;
  reg [31:0] live_due = 0;
  integer live_command, live_status, live_input;

@SIGNALS@
  @TOP@ live_top (
@CONNECTIONS@
  );
@INNER@

  always @(posedge live_tick) begin
    if (!live_loaded || LIVE_READS_LATE) begin
@REPORT@
      live_fresh = 0;
    end
    if (live_loaded) begin
      live_edge <= 1;
      live_loaded <= 0;
      live_clock = live_clock + 1;
      live_due = live_due - 1;
    end else begin
      live_edge <= 0;
      live_input = LIVE_STDIN;
      // A signal that is newly watched is printed before the next command is read.
      while (live_due == 0 && live_fresh == 0 && !live_ended) begin
        live_status = $fscanf(live_input, "%h %h", live_command, live_value);
        if (live_status != 2) live_ended = 1;
        else
          case (live_command)
@APPLY@
            LIVE_RUN: live_due = live_value[31:0];
            LIVE_WATCH: begin
              live_watched[live_value[31:0]] = 1;
              live_fresh[live_value[31:0]] = 1;
            end
            LIVE_ANSWER: begin
              $display("\n@live done");
              $fflush;
            end
            default: ;
          endcase
      end
      live_loaded <= live_due != 0;
      if (live_ended) $finish;
    end
  end
endmodule
`default_nettype wire
