// The core starts only while the host wants it to, and once for a window. Every start moves V on,
// and a window ends with one, however it ends, unless it is replaced or the host writes the counter.
wire commanded = listen || listen_once;
reg is_open = 0, only_once = 0, was_open = 0, was_commanded = 0, was_listening = 0, was_starting = 0;
wire spending = start && only_once && !was_commanded;
always @(posedge clk) begin
  if (commanded) only_once <= listen_once;
  is_open <= !stopping && (commanded || is_open && !spending);
  was_open <= is_open && !spending;
  {was_commanded, was_listening, was_starting} <= {commanded, listening, start};
end
`CLAIM(a_window_gets_one_start, !start || was_open)
`CLAIM(a_start_needs_a_listen, (!start || was_listening) && (!listening || was_listening || was_commanded))
`DELAY(1, counter_was_written, v_load[3:0] != 0, 1)
wire closed = was_listening && !listening, is_spent = start || was_starting || counter_was_written;
`CLAIM(a_window_ends_with_a_start, !closed || is_spent || was_commanded || was_stopping && !only_once)

// So does the wait for a packet that has been heard: from its SYNC, by way of `found`, to its start.
`LINK(front_state, dut.front.state)
`LINK(is_planning, dut.planner.planning)
reg following = 0;
always @(posedge clk) following <= front_state == 2 || following && front_state == 3 && !found;
`DELAY(1, was_heard, following || is_planning, 1)
`CLAIM(a_stop_uses_up_a_heard_packets_v, !closed || !was_stopping || !was_heard || is_spent)
