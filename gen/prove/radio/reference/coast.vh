// The coast begins when the SFD has been read. From then on its timing is a function of the clock
// alone, and a sample can only spoil the packet.
`LINK(front_state, dut.front.state)
`LINK(position, dut.front.resampler.position)
`LINK(applied_offset, dut.front.drift.clock_offset)
`LINK(spoiled, dut.front.spoiled)
`LINK(found, dut.front.found)
`LINK(fold, dut.front.fold)
`LINK(fold_first, dut.front.fold_first)
`LINK(origin, dut.front.origin_ticks)
`LINK(reported_offset, dut.front.clock_offset)

// The counts at which the resampler reads the beat that holds tap 0 of the STS, and gives it.
localparam READ_COUNT = 23, STS_COUNT = READ_COUNT + SLIP_CLOCKS + INTERPOLATOR_CLOCKS;
localparam FOUND_COUNT = STS_COUNT + FOUND_CLOCKS;
wire coasting = front_state == 3;
reg was_coasting = 0, was_spoiled = 0, was_bad = 0;
reg [17:0] count = 0;
reg [4:0] layout = 0, last_layout = 0;
reg [30:0] next_now = 0;
reg [17:0] last_offset = 0;
reg [30:0] expected_position = 0;
reg [39:0] expected_origin = 0;

// A position counts 2^-23 samples. Out of this range, the resampler's memory could wrap.
wire [7:0] whole_samples = position[30:23];
wire out_of_range = whole_samples < 32 || whole_samples >= 224;
`DELAY(1, was_lost, lost, INTAKE_CLOCKS + 2)
reg [4:0] heard_clocks = 0;

// The newest sample that the resampler reads for tap 0, less the look-ahead that the headroom
// counts, and taken back over the gap at the sender's rate.
wire [30:0] oldest_clock = now - INTAKE_CLOCKS - ROTATED_CLOCKS - OLDEST_BEATS;
wire [39:0] newest_read_ticks = {oldest_clock, 9'd0} + position[30:17];
wire signed [39:0] gap_ticks = 40'sd65536 - ($signed(applied_offset) >>> 10);
always @(posedge clk) begin
  {was_coasting, was_spoiled, was_bad} <= {coasting, spoiled, was_lost || out_of_range};
  count <= coasting ? count + 1 : 0;
  heard_clocks <= was_lost ? 0 : heard_clocks + (heard_clocks != HORIZON_CLOCKS);
  if (!coasting) layout <= {length_code, extra_segments};
  {next_now, last_layout} <= {now + 31'd1, length_code, extra_segments};
  last_offset <= applied_offset;
  expected_position <= $signed(position) - $signed(applied_offset);
  if (count == READ_COUNT) expected_origin <= newest_read_ticks - 64 * LOOK_AHEAD_SAMPLES - gap_ticks;
end
`DELAY(1, was_stopped, was_stopping, 1)
`ASSUME((stopping || {length_code, extra_segments} == last_layout) && (was_stopping || now == next_now))

// Timing is fixed at count 2, and tap 0 is then at least this far along the resampler's memory.
`DEFINE(applied_offset, coasting && count > 2, last_offset)
`DEFINE(position, coasting && count > 0, expected_position)
`CLAIM(tap_0_comes_after_the_horizon, !coasting || count != READ_COUNT || whole_samples >= 63)
`CLAIM(tap_0_is_in_the_edge_lanes_range, !coasting || count != READ_COUNT || whole_samples <= 192)
`CLAIM(nothing_more_is_folded, !was_coasting || !fold && !fold_first)

`DEFINE(found, 1, was_coasting && count == FOUND_COUNT && !was_stopped)
`DELAY(58, last_lock, {origin, reported_offset}, 1)
`DEFINE(origin, coasting && count > 0, count > READ_COUNT + 2 ? expected_origin : last_lock[57:18])
`DEFINE(reported_offset, coasting && count > 0, count > READ_COUNT ? applied_offset : last_lock[17:0])

// Whatever else would change the timing marks one of the packet's beats, before any is misread.
wire has_ended = was_coasting && !coasting && layout[4:2] <= 4;
`CLAIM(no_beat_was_lost_before, !coasting || count != 0 || heard_clocks == HORIZON_CLOCKS)
`CLAIM(a_lost_beat_or_a_far_position_spoils, !was_coasting || !was_bad && !(was_spoiled && count > 1) || spoiled)
`CLAIM(an_early_end_spoils, !has_ended || spoiled || count > STS_COUNT + span_beats(layout[4:2], layout[1:0]) + TAIL_BEATS)
`CLAIM(only_a_stop_ends_it_sooner, !has_ended || was_stopped || count > FOUND_COUNT + HOLD_CLOCKS)
`CLAIM(a_stop_ends_it, !was_stopped || !coasting)
