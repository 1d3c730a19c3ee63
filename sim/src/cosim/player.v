// Plays inputs.txt into a top and records its outputs in outputs.txt.
// A line of either file is a change: the clock, the port's index, and its value in binary.
`default_nettype none
module firstpath_trace_player (
`ifdef VERILATOR
    input wire player_tick
`endif
);
`ifndef VERILATOR
  reg player_tick = 0;
  always #1 player_tick = !player_tick;
`endif

  reg player_edge = 0;
  reg player_loaded = 0;
  reg [@WIDEST@-1:0] player_value;
  integer player_inputs, player_outputs, player_clocks, player_clock, player_due, player_port;
  integer player_status;

@SIGNALS@
  @TOP@ player_top (
@CONNECTIONS@
  );

  initial begin
    player_clock = 0;
    player_inputs = $fopen("inputs.txt", "r");
    player_outputs = $fopen("outputs.txt", "w");
    player_status = $fscanf(player_inputs, "%d", player_clocks);
    player_status = $fscanf(player_inputs, "%d %d %b", player_due, player_port, player_value);
  end

  // Outputs are read with the next edge's inputs in place, so a path from an input shows up.
  always @(posedge player_tick) begin
    player_edge <= player_loaded;
    player_loaded <= !player_loaded;
    if (player_loaded) begin
@RECORD@
      player_clock = player_clock + 1;
    end else if (player_clock == player_clocks || player_inputs == 0) begin
      // Unless the descriptor is read like this, Verilator 5.006 drops it after the initial block.
      if (player_inputs != 0) $fdisplay(player_outputs, "end");
      $fclose(player_outputs);
      $finish;
    end else begin
      while (player_status == 3 && player_due == player_clock) begin
        case (player_port)
@APPLY@
          default: ;
        endcase
        player_status = $fscanf(player_inputs, "%d %d %b", player_due, player_port, player_value);
      end
    end
  end
endmodule
`default_nettype wire
