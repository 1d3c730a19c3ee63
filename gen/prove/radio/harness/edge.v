// From the core's start and its STS to the edge lane's verdict, for any samples and any plan.
`ANY_BLOCK(dut.front, dut.window, dut.planner, dut.core, dut.attempt, dut.stamp, dut.fold_delay, dut.long_delay,
  dut.core_delay, dut.edge_delay_0, dut.down_converter_0, dut.edge_0.product)
`include "edge.vh"
`DEPTH(4)
`TRAFFIC(threshold, 500)
`STEER(dut.window.spend, `ONE_IN(512))
`STEER(dut.edge_0.product.sum, negative != `ONE_IN(8) ? -1 : 1)

`LEMMA(held, age != 0 && {dut.edge_0.grid_ticks, dut.edge_0.held_aim_ticks} == {grid_ticks, held_aim})
`LEMMA(line, dut.edge_0.line.column_0 == valids[63:0] && dut.edge_0.line.column_1 == negatives[63:0])
`LEMMA(opening, dut.edge_0.is_open == (age > wait_clocks) && (dut.edge_0.is_open || dut.edge_0.waited_clocks + 1 == age))
`LEMMA(sums, dut.edge_0.score == score[21:0] && dut.edge_0.pulses == pulses)

`COVER(the_edge_lane_accepts, accepted && crossing_pulses != 0)
`COVER(a_late_sample_is_counted, counting && tap[8])
