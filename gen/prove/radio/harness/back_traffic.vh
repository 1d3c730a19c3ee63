// A front end that finds a packet soon, and in a rough run others after it.
`include "receiver_traffic.vh"
`STEER(dut.front.found, uptime == 14 && has_packet || rough && `ONE_IN(4096))
`STEER(dut.front.state, 0)
`STEER(dut.front.origin_ticks, drawn[95:56] + {counted[30:11], 9'd0})
`STEER(dut.front.clock_offset, {{6{drawn[70]}}, drawn[82:71]})
`STEER(dut.planner.survey.is_packet, !`ONE_IN(16))

// The timetable, as its counter has it.
`CONSTANT(MEASURED, dut.planner.schedule)
localparam START = CORE_DELAY_CLOCKS - FOUND_CLOCKS - 1;
`LEMMA(timetable, dut.planner.schedule.planning
  ? dut.planner.schedule.clocks < START && dut.planner.schedule.due == (dut.planner.schedule.clocks == START - 1)
    && (!dut.planner.schedule.pick || dut.planner.schedule.clocks == MEASURED + 1)
  : !dut.planner.schedule.due && !dut.planner.schedule.pick)
