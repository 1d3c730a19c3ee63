// From `found` and the commands to the core's start, for any front end, estimate and picker.
`ANY_BLOCK(dut.front, dut.core, dut.stamp, dut.fold_delay, dut.long_delay, dut.core_delay,
  dut.edge_delay_0, dut.edge_0, dut.down_converter_0,
  dut.planner.estimate, dut.planner.survey, dut.planner.store, dut.planner.picker, dut.planner.lanes)
`include "back_traffic.vh"
`STEER(dut.front.fold, `ONE_IN(64))
`include "commands.vh"
`include "plan.vh"
`include "core_inputs.vh"
`include "window.vh"
`DEPTH(8)

wire planning = dut.planner.planning && listening;
`LEMMA(in_step, !planning || planned && age == dut.planner.schedule.clocks + 1 && shut)
`LEMMA(copied, !planning || !held || age <= MEASURED + 2 || {packet_origin, packet_offset} == lock)
`LEMMA(open, (!listening || is_open) && dut.window.once == only_once && (!dut.window.expired || only_once))
`LEMMA(follows, dut.following == following)

`COVER(the_core_is_armed, arming && due_held)
`COVER(an_offset_is_refused, start && due && !armed)
`COVER(a_window_times_out, start && !due && !was_stopping)
`COVER(a_stop_uses_up_a_v, start && was_stopping)
