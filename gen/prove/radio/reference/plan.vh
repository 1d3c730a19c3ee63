// The core is armed only for the beat that holds tap 0 of the STS, with no stop since the SFD, with
// that packet's origin and offset, and with an offset within the limit.
`LINK(found, dut.front.found)
`LINK(origin, dut.front.origin_ticks)
`LINK(reported_offset, dut.front.clock_offset)
`LINK(packet_origin, dut.stamp.origin_ticks)
`LINK(packet_offset, dut.stamp.packet_clock_offset)
`LINK(start, dut.core.start)
`LINK(armed, dut.core.armed)

// The only ways from a sample to the lanes' settings, as `sample_paths` shows.
`LINK(symbols, dut.planner.fold.symbols)
`LINK(read_row, dut.planner.fold.read_row)
`LINK(dropping, dut.planner.stop)
`LINK(write_#, dut.planner.fold.rams_#.write) // each of 8
`LINK(word_#, dut.planner.fold.rams_#.word) // each of 8
`LINK(read_address_#, dut.planner.fold.rams_#.read_address) // each of 8
`DELAY(32, last_symbols, symbols, 1)
`DELAY(64, last_word_#, word_#, 1) // each of 8
wire [7:0] still;
assign still[#] = !write_# && word_# == last_word_# && read_address_# == read_row; // each of 8

localparam DUE_AGE = CORE_DELAY_CLOCKS - FOUND_CLOCKS - 1, SHUT_AGE = 8;
reg planned = 0, held = 0, shut = 0, due = 0, due_held = 0, due_shut = 0;
reg [11:0] age = 0;
reg [57:0] lock = 0, due_lock = 0;
wire is_shut = shut && !dropping && (age < SHUT_AGE || &still && symbols == last_symbols);
always @(posedge clk) begin
  age <= age + 1;
  shut <= is_shut;
  // `coast` shows that the front end holds these.
  if (age <= HOLD_CLOCKS && {origin, reported_offset} != lock) held <= 0;
  if (age == DUE_AGE) planned <= 0;
  if (found) {planned, held, shut, age, lock} <= {!was_stopping, 2'b11, 12'd1, origin, reported_offset};
  if (stopping) planned <= 0;
  {due, due_held, due_shut, due_lock} <= {planned && age == DUE_AGE && !stopping, held, is_shut, lock};
end
`DELAY(13, last_limit, clock_limit, 1)
wire signed [18:0] offset = $signed(packet_offset), limit = last_limit;

wire arming = start && armed;
`CLAIM(the_core_is_armed_only_at_tap_0, !arming || due)
`CLAIM(no_late_sample_reaches_the_settings, !arming || due_shut)
`DEFINE(packet_origin, arming && due_held, due_lock[57:18])
`DEFINE(packet_offset, arming && due_held, due_lock[17:0])
`CLAIM(an_offset_past_the_limit_is_refused, !arming || offset <= limit && offset >= -limit)
