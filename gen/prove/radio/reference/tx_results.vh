// What the registers keep of the last send, the clocks since V was written, and the count of stops.
reg sent = 0, delay_written = 0;
reg [31:0] tx_interrupt = 0, sent_counter = 0, stops = 0;
reg [30:0] v_age = 0;
always @(posedge clk) begin
  tx_interrupt <= resetting ? 0 : stored(tx_interrupt, TX_INTERRUPT) & TX_INTERRUPT_MASK;
  sent <= !resetting && !tx_busy && (tx_done || sent && !tx_command[TX_CONTROL_ACKNOWLEDGE]);
  if (sending) sent_counter <= tx_counter;
  delay_written <= storing && write_address == TX_DELAY;
  stops <= stops + (stopping || delay_written);
  v_age <= setting_time || resetting ? ~31'd0 : v_load != 0 ? 0 : v_age + !(&v_age);
end
