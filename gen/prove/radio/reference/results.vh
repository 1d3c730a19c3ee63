// A queue of two results: the one in the registers, and the newest, which the receiver holds until
// its next `done`. Each is shown at most once, whole, and with its own number. The antenna's delay is
// that of the last listen, which comes after every write that a timestamp survives.
reg newest_waits = 0, newest_replaced = 0, retiring = 0, expected_irq = 0;
reg result_valid = 0, overrun = 0, secure = 0;
reg [15:0] newest_packet = 0, result_packet = 0;
reg [LANES-1:0] result_accept = 0;
reg [39:0] newest_rmarker = 0, newest_strongest = 0, result_rmarker = 0, result_strongest = 0;
reg [31:0] result_counter = 0;
reg [19:0] listened_delay = 0;
reg [15:0] result_headroom = 0;
reg [3:0] result_cause = 0, result_gain_step = 0;
reg [2:0] result_lane = 0;
reg signed [13:0] result_snr = 0;
reg signed [17:0] result_clock_offset = 0, result_carrier_offset = 0;
wire taking = newest_waits && !result_valid && !rx_done;
always @(posedge clk) begin
  if (listening || listening_once) listened_delay <= antenna_delay;
  if (rx_done) begin
    {newest_packet, newest_replaced} <= {newest_packet + 16'd1, newest_waits};
    newest_rmarker <= rx_rmarker_ticks - listened_delay;
    newest_strongest <= rx_strongest_ticks - listened_delay;
  end
  if (rx_cause != CAUSE_SECURE) newest_rmarker <= 0;
  newest_waits <= !resetting && (rx_done || newest_waits && !taking);
  if (taking) begin
    {result_valid, overrun, secure} <= {1'b1, newest_replaced, rx_cause == CAUSE_SECURE};
    {result_packet, result_counter, result_cause} <= {newest_packet, rx_counter, rx_cause};
    {result_rmarker, result_strongest} <= {newest_rmarker, newest_strongest};
    {result_accept, result_lane, result_headroom} <= {rx_accept, rx_lane, rx_headroom_ticks};
    {result_snr, result_gain_step} <= {rx_snr, rx_gain_step};
    {result_clock_offset, result_carrier_offset} <= {rx_clock_offset, rx_carrier_offset};
  end
  retiring <= storing && write_address == ACKNOWLEDGE && &strobes[ACKNOWLEDGE_PACKET/8+:2]
    && result_valid && `FIELD(data, ACKNOWLEDGE_PACKET) == result_packet;
  if (retiring || resetting) {result_valid, overrun, secure, result_accept} <= 0;
  expected_irq <= !resetting && interrupt[INTERRUPT_ENABLE] && result_valid;
end
