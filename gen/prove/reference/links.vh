// The wires at which one proof hands over to the next. Each has one DEFINE, which gives its value
// from the top's ports and from other links, and so the stages compose.
`LINK(sts_ready, dut.sts.ready)
`LINK(sts_advance, dut.sts.advance)
`LINK(sts_valid, dut.sts.valid)
`LINK(sts_negative, dut.sts.negative)
`LINK(pulse, dut.lanes_LANE.selector.pulse)
`LINK(negative, dut.lanes_LANE.selector.negative)
`LINK(gap, dut.lanes_LANE.selector.gap)
`LINK(y, dut.lanes_LANE.selector.sample)
`LINK(d, dut.lanes_LANE.projector.residual)
`LINK(w, dut.lanes_LANE.projector.weight)
`LINK(p, dut.lanes_LANE.projector.product)
`LINK(x, dut.lanes_LANE.clamp.clamped)
`LINK(summed, dut.lanes_LANE.accumulator.pulses)
`LINK(full_#, dut.lanes_#.full) // each of LANES
