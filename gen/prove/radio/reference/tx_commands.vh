// The transmitter's settings and commands.
`STORED(tx_delay, TX_DELAY)
`STORED(tx_at_low, TX_AT_LOW)
`STORED(tx_at_high, TX_AT_HIGH)
wire [31:0] tx_command = stored(0, TX_CONTROL);
wire send_written = !tx_command[TX_CONTROL_HALT] && (tx_command[TX_CONTROL_SEND_AT] || tx_command[TX_CONTROL_SEND_NOW]);
wire time_written = storing && write_address == SET_TIME && &strobes;
reg sending = 0, scheduling = 0, tx_halting = 0, setting_time = 0;
reg [30:0] new_time = 0;
always @(posedge clk) begin
  {sending, scheduling} <= {send_written, tx_command[TX_CONTROL_SEND_AT]};
  tx_halting <= tx_command[TX_CONTROL_HALT] || time_written;
  {setting_time, new_time} <= {time_written, `FIELD(data, SET_TIME_CLOCKS)};
end
