// From the core's start and its verdict to the receiver's result.
`ANY_BLOCK(dut.front, dut.core, dut.fold_delay, dut.long_delay, dut.core_delay, dut.stamp.margin,
  dut.edge_delay_0, dut.edge_0, dut.down_converter_0,
  dut.planner.fold, dut.planner.estimate, dut.planner.survey, dut.planner.store, dut.planner.picker,
  dut.planner.lanes.path, dut.planner.lanes.scaler)
`include "back_traffic.vh"
`STEER(dut.planner.picker.done, counted[11:0] == 2200 || rough && `ONE_IN(8192))
`STEER(dut.core_delay.late_mark, &drawn[66:65] && `ONE_IN(2048))
`STEER(dut.core.ready, !`ONE_IN(16))
`include "commands.vh"
`include "stamp.vh"

// A core that gives any verdict at any time, within the rules of control.vh and verdict.vh.
`FREE(1, any_end)
`FREE(19 * LANES, any_verdict)
reg core_busy = 0;
reg [19*LANES-1:0] verdict = 0;
wire deciding = core_busy && !core_start && !dut.core.halt && !rst && (guided ? `ONE_IN(64) : any_end);
always @(posedge clk) begin
  core_busy <= !rst && !dut.core.halt && (core_start ? !core_busy && armed && core_length_code <= 4 : core_busy && !deciding);
  if (core_busy || core_start || rst) verdict <= deciding ? any_verdict : 0;
end
wire [18*LANES-1:0] verdict_pulses = verdict >> LANES;
`CUT(dut.core.accept, verdict)
`ifdef HAS_SEQUENTIAL
  `CUT(dut.core.accept_pulses, verdict_pulses)
`endif

// An edge lane that gives any verdict, and keeps an accept until the next start, as `edge` shows.
`ifdef HAS_EDGE
  `FREE(35, any_edge)
  reg [34:0] kept_edge = 0;
  wire [34:0] edge_verdict = kept_edge[0] ? kept_edge : any_edge;
  always @(posedge clk) kept_edge <= core_start ? 0 : edge_verdict;
  wire [17:0] verdict_edge_pulses = edge_verdict[18:1];
  wire [15:0] verdict_read_ticks = edge_verdict[34:19];
  `CUT(dut.edge_0.accept, edge_verdict)
  `CUT(dut.edge_0.accept_pulses, verdict_edge_pulses)
  `CUT(dut.edge_0.read_ticks, verdict_read_ticks)
  wire edge_holds = kept_edge[0];
`else
  wire edge_holds = 0;
`endif

// A headroom of any value, which holds while its operands do, as `headroom` shows.
`FREE(16, any_margin)
wire [15:0] steady_margin = steady_clocks > HEADROOM_CLOCKS ? last_margin : any_margin;
`CUT(dut.stamp.margin.headroom_ticks, steady_margin)

// An attempt runs, ends, and is stamped in steps. It is `alive` while it may still be secure.
`CONSTANT(LAST_STEP, dut.stamp)
`CONSTANT(CHOSEN_STEP, dut.stamp)
`CONSTANT(SETTLED, dut.stamp.earliest)
wire running = dut.attempt.running, ended = dut.attempt.ended, finishing = dut.stamp.finishing;
wire stamping = dut.stamp.step != 0 || finishing;
wire [7:0] step = done ? LAST_STEP + 2 : finishing ? LAST_STEP + 1 : dut.stamp.step;
wire judged = dut.attempt.cause == CAUSE_NO_PATH_VALIDATED, alive = running || (ended || stamping) && judged;
wire hopeful = core_busy || core_accept != 0;
wire [2:0] best = dut.stamp.earliest.lane, shown = dut.stamp.earliest.shown;
wire [7:0] accepts = has_path & core_accept;
wire [13:0] best_position = positions >> 14 * best;
wire chosen = stamping && judged && dut.stamp.earliest.found;

`LEMMA(one_phase, 3'd0 + running + ended + (dut.stamp.step != 0) + finishing + done == dut.attempt.busy
  && dut.stamp.step <= LAST_STEP)
`LEMMA(opened, dut.attempt.busy ? is_open || !running && dut.attempt.cause == CAUSE_ILLEGAL_SETTING && !dut.attempt.has_packet : !is_open)
`LEMMA(one_request, !(start && dut.window.refuse) && !(dut.window.refuse && (dut.attempt.busy || dut.planner.schedule.clocks != 0 && dut.planner.planning)))
`LEMMA(over_before_the_next, !dut.planner.planning || !dut.attempt.busy || dut.planner.schedule.clocks <= MEASURED + 1
  || !running && dut.planner.schedule.clocks <= MEASURED + 2 + step)
`LEMMA(picking, !dut.planner.planning || dut.planner.schedule.clocks != MEASURED + 1 || dut.planner.pick)
`LEMMA(has_a_cause, running || !dut.attempt.busy || dut.attempt.cause != CAUSE_SECURE)
`LEMMA(counter_is_kept, !is_open || dut.attempt.counter == first_counter)
`LEMMA(core_is_halted, !core_busy || running || ended)
`LEMMA(core_was_armed, !hopeful || was_armed && settings[16:14] <= 4)
`LEMMA(span, !is_open || last_beat == span_beats(settings[16:14], settings[13:12]) + TAIL_BEATS)
`LEMMA(timed, !running || !hopeful || {dut.attempt.span_gaps, 7'd0} + TAIL_BEATS == last_beat && dut.attempt.beats <= last_beat + 40
  && dut.attempt.verdict_due == (dut.attempt.beats == last_beat + 40)
  && age == (dut.attempt.beats > last_beat ? last_beat + 1 : dut.attempt.beats) && (clean || dut.window.stopping))
`LEMMA(unstopped, !alive || since_stop == 0 || since_stop == 1 && dut.window.stopping)
`LEMMA(whole, !alive || running || !hopeful || clean && age > last_beat)
`LEMMA(values_hold, !alive || is_open && dut.attempt.has_packet && {packet_origin, packet_offset} == {origin, offset}
  && {used, taps, position_ticks} == {has_path, lane_taps, positions})
`LEMMA(settings_hold, !alive || operands[96:66] == settings && dut.stamp.frozen_max_headroom_ticks == most_ticks)
`LEMMA(paths_change_while_running, dut.planner.lanes.running || dut.planner.lanes.storing == 0)
`LEMMA(looking, !stamping || dut.stamp.earliest.step == (step > SETTLED ? SETTLED : step - 1))
`LEMMA(shown_lane, !stamping || !judged || !dut.stamp.earliest.accepted || accepts[shown])
`LEMMA(best_lane, !chosen || accepts[best])
`LEMMA(settling, !chosen || step < SETTLED + 3 || dut.stamp.earliest.looking == best && margin_position == best_position)

// Then each lane has a turn of 8 clocks at the headroom block.
wire weighing = chosen && step > CHOSEN_STEP;
wire [7:0] turn_step = step - CHOSEN_STEP - 1, shown_step = turn_step - 1;
wire [3:0] turn = shown_step[6:3];
wire [OPERAND_BITS:0] of_turn = of_lane(turn, best_position);
wire counts = dut.stamp.least.counts;
`LEMMA(in_turn, !weighing || dut.stamp.least.step == (finishing ? turn_step - 1 : turn_step))
`LEMMA(edge_counts, !weighing || !dut.stamp.least.edge_counts || edge_holds)
`LEMMA(counted, !weighing || counts == (turn_step != 0 && (turn == LANES ? dut.stamp.least.edge_counts : of_turn[OPERAND_BITS])))
`LEMMA(showing, !weighing || !counts || {1'b1, operands} == of_turn
  && (shown_step[2:0] == 0 || last_operands == operands && steady_clocks >= shown_step[2:0]))
`LEMMA(least, !weighing || &dut.stamp.least.least_ticks || {dut.stamp.least.least_ticks, best_position} == {earned_ticks, earned_position})

`COVER(a_packet_is_secure, secure && !(&headroom_ticks))
`COVER(a_packet_has_too_much_headroom, done && cause == CAUSE_HEADROOM)
`COVER(a_packet_is_spoiled, done && cause == CAUSE_SAMPLES_LOST)
`COVER(a_window_times_out, done && cause == CAUSE_TIMEOUT)
