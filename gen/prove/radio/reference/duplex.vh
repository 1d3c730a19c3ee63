// The receiver and the transmitter take turns. Whichever had the last turn owns the counter, and the
// other's follows it. The turn passes when both have been idle, and in step, for 31 clocks.
`LINK(tx_samples, dut.transmitter.samples)
`LINK(tx_chips_plus, dut.transmitter.chips_plus)
`LINK(tx_chips_minus, dut.transmitter.chips_minus)
`LINK(tx_ready, dut.transmitter.ready)
`LINK(tx_busy, dut.transmitter.busy)
`LINK(tx_counter, dut.transmitter.counter)
`LINK(tx_done, dut.transmitter.done)
`LINK(tx_cause, dut.transmitter.cause)
`LINK(tx_rmarker_ticks, dut.transmitter.rmarker_ticks)

reg transmitters_turn = 0, listen_waits = 0, waits_once = 0, differing = 0, released = 0, released_once = 0;
reg [4:0] quiet_clocks = 0;
reg [15:0] rx_v_load = 0, tx_v_load = 0;
reg [127:0] shared_v = 0;
wire quiet = &quiet_clocks, cancelled = stopping || resetting;
wire may_send = transmitters_turn || quiet && !listen_waits;
wire releasing = listen_waits && !cancelled && (!transmitters_turn || quiet && !send_written);
always @(posedge clk) begin
  differing <= rx_next_counter != tx_counter;
  {shared_v, rx_v_load, tx_v_load} <= {{4{data}}, v_load, v_load};
  if (differing && v_load == 0) begin
    shared_v[31:0] <= transmitters_turn ? tx_counter : rx_next_counter;
    {rx_v_load[3:0], tx_v_load[3:0]} <= transmitters_turn ? 8'hf0 : 8'h0f;
  end

  if (send_written || releasing || v_load != 0 || differing || rx_listening || rx_busy || tx_busy) quiet_clocks <= 0;
  else quiet_clocks <= quiet_clocks + !quiet;
  transmitters_turn <= !releasing && (transmitters_turn || send_written && may_send);
  listen_waits <= !cancelled && (listening || listening_once || listen_waits && !releasing);
  if (listening || listening_once) waits_once <= listening_once;
  {released, released_once} <= {releasing, waits_once};
end
