// The core starts only while the host wants it to, and once for a window. Every start moves V on,
// and a window that is not stopped or replaced ends with one.
wire commanded = listen || listen_once;
reg is_open = 0, only_once = 0, was_open = 0, was_commanded = 0, was_listening = 0, was_starting = 0;
wire spending = start && only_once && !was_commanded;
always @(posedge clk) begin
  if (commanded) only_once <= listen_once;
  is_open <= !stopping && (commanded || is_open && !spending);
  was_open <= is_open && !spending && !stopping;
  {was_commanded, was_listening, was_starting} <= {commanded, listening, start};
end
`CLAIM(a_window_gets_one_start, !start || was_open)
`CLAIM(a_start_needs_a_listen, (!start || was_listening) && (!listening || was_listening || was_commanded))
`CLAIM(a_window_ends_with_a_start, listening || !was_listening || was_stopping || was_commanded || start || was_starting)
