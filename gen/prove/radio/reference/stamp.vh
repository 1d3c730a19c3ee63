// Each start gives one result, unless it only uses up a V after a stop. The result has a timestamp only
// if a lane accepted that very packet, and the timestamp is then that lane's own. Its headroom is that of
// a lane that accepted, from the values of the start.
`LINK(core_start, dut.core.start)
`LINK(core_bprf, dut.core.bprf)
`LINK(core_length_code, dut.core.length_code)
`LINK(core_extra_segments, dut.core.extra_segments)
`LINK(armed, dut.core.armed)
`LINK(taps, dut.core.tap)
`LINK(core_counter, dut.core.counter)
`LINK(core_accept, dut.core.accept)
`ifdef HAS_SEQUENTIAL
  `LINK(core_pulses, dut.core.accept_pulses)
`else
  wire [18*LANES-1:0] core_pulses = 0;
`endif
`LINK(mark, dut.attempt.spoiled)
`LINK(packet_origin, dut.stamp.origin_ticks)
`LINK(packet_offset, dut.stamp.packet_clock_offset)

wire start = core_start && !was_stopping;
reg is_open = 0, was_armed = 0, clean = 0;
reg [17:0] age = 0, offset = 0, last_beat = 0;
reg [30:0] settings = 0;
reg [1:0] since_stop = 0;
reg [39:0] origin = 0;
reg [31:0] first_counter = 0;
reg [15:0] most_ticks = 0;
reg [LANES-1:0] has_path = 0;
reg [8*LANES-1:0] lane_taps = 0;
reg [14*LANES-1:0] positions = 0;
always @(posedge clk) begin
  if (age <= last_beat) {age, clean} <= {age + 18'd1, clean && !mark && !stopping};
  if (stopping || since_stop != 0) since_stop <= since_stop + !(&since_stop);
  if (done) is_open <= 0;
  if (start) begin
    {is_open, was_armed, age, clean} <= {1'b1, armed, 18'd1, !mark && !stopping};
    last_beat <= span_beats(core_length_code, core_extra_segments) + TAIL_BEATS;
    {origin, offset, first_counter} <= {packet_origin, packet_offset, core_counter};
    {has_path, lane_taps, positions} <= {used, taps, position_ticks};
    {settings, most_ticks} <= {clock_limit, core_bprf, core_length_code, core_extra_segments, rise_ticks, max_headroom_ticks};
    since_stop <= stopping;
  end
  if (rst) is_open <= 0;
end

// The headroom block's ports, from which `headroom` goes on.
`LINK(margin_limit, dut.stamp.margin.clock_limit)
`LINK(margin_bprf, dut.stamp.margin.bprf)
`LINK(margin_length_code, dut.stamp.margin.length_code)
`LINK(margin_extra_segments, dut.stamp.margin.extra_segments)
`LINK(margin_rise, dut.stamp.margin.rise_ticks)
`LINK(margin_offset, dut.stamp.margin.clock_offset)
`LINK(margin_read, dut.stamp.margin.read_ticks)
`LINK(margin_position, dut.stamp.margin.position_ticks)
`LINK(margin_pulses, dut.stamp.margin.accept_pulses)
`LINK(margin_ticks, dut.stamp.margin.headroom_ticks)
wire [96:0] operands = {margin_limit, margin_bprf, margin_length_code, margin_extra_segments, margin_rise, margin_offset,
  margin_read, margin_position, margin_pulses};
`include "operands.vh"
`DELAY(16, last_margin, margin_ticks, 1)

// Whether a lane had a path and accepted it, over the operands of its headroom for some timestamp. A
// lane reads 2 samples past its tap. After them comes any edge lane, which follows no clock offset.
`LINK(edge_accept, dut.stamp.edge_accept)
`LINK(edge_pulses, dut.stamp.edge_pulses)
`LINK(edge_read_ticks, dut.stamp.edge_read_ticks)
wire [15:0] read_ticks_# = 64 * (lane_taps[8*#+:8] + LOOK_AHEAD_SAMPLES); // each of LANES
function [OPERAND_BITS:0] of_lane(input [3:0] lane, input [13:0] position);
  begin
    of_lane = 0;
    if (lane == #) of_lane = {has_path[#] && core_accept[#], settings, offset, read_ticks_#, position, core_pulses[18*#+:18]}; // each of LANES
    if (lane == LANES) of_lane = {edge_accept, settings, 18'd0, edge_read_ticks, position, edge_pulses};
  end
endfunction
`DELAY(LANES, last_accept, core_accept, 1)
wire [7:0] stamped_accepts = has_path & last_accept;
wire [13:0] stamped_position = positions >> 14 * lane;

// A headroom that one of them has earned since the start, and the position that it is for. The
// design only says which to keep. All ones is more than any.
`LINK(taking, dut.stamp.least.taking)
wire [LANES:0] is_lanes;
assign is_lanes[#] = {1'b1, last_operands} == of_lane(#, last_operands[31:18]); // each of LANES
assign is_lanes[LANES] = {1'b1, last_operands} == of_lane(LANES, last_operands[31:18]);
reg [15:0] earned_ticks = 16'hffff;
reg [13:0] earned_position = 0;
always @(posedge clk)
  if (start) earned_ticks <= 16'hffff;
  else if (taking && steady_clocks >= HEADROOM_CLOCKS && is_lanes != 0)
    {earned_ticks, earned_position} <= {margin_ticks, last_operands[31:18]};

wire secure = done && cause == CAUSE_SECURE;
`CLAIM(one_attempt_at_a_time, !start || !is_open)
`CLAIM(each_result_spends_a_start, !done || is_open || cause == CAUSE_ILLEGAL_SETTING)
`DEFINE(counter, done && is_open, first_counter)
`CLAIM(a_timestamp_needs_an_accept, !secure || was_armed && stamped_accepts[lane])
`CLAIM(a_timestamp_needs_every_beat_unspoiled, !secure || clean && age > last_beat)
// A write and then a listen take longer than this, so no new setting meets an old packet.
`CLAIM(a_stop_cancels_a_timestamp_within_3_clocks, !secure || since_stop < 3)
`DEFINE(accept, done, accept & last_accept & {LANES{is_open}})
`DEFINE(rmarker_ticks, done, cause == CAUSE_SECURE ? origin + stamped_position : 40'd0)
`DEFINE(clock_offset, secure, offset)
`CLAIM(the_headroom_was_earned, !secure || &headroom_ticks || {headroom_ticks, stamped_position} == {earned_ticks, earned_position})
`CLAIM(too_much_headroom_is_refused, !secure || most_ticks == 0 || headroom_ticks <= most_ticks)

// The top may take a result at any time before the next.
wire [112+LANES:0] result = {cause, rmarker_ticks, headroom_ticks, clock_offset, counter, lane, accept};
`DELAY(113 + LANES, last_result, result, 1)
reg has_result = 0;
always @(posedge clk) has_result <= !rst && (has_result || done);
`CLAIM(a_result_holds_until_the_next, done || (has_result ? result == last_result : cause != CAUSE_SECURE))
