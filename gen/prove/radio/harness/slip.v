// From the rotated samples and any position to the window that the resampler interpolates.
`ANY_BLOCK(dut.planner, dut.core, dut.attempt, dut.stamp, dut.fold_delay, dut.long_delay, dut.core_delay,
  dut.edge_delay_0, dut.edge_0, dut.down_converter_0,
  dut.window, dut.front.codes, dut.front.dc, dut.front.search, dut.front.acquisition, dut.front.gain,
  dut.front.oscillator, dut.front.rotator, dut.front.drift, dut.front.rake, dut.front.tracker, dut.front.origin,
  dut.front.resampler.bends, dut.front.resampler.products_0, dut.front.resampler.limits_0)
`include "slip.vh"
`CUT(dut.front.resampler.slip.columns_#.watch, choosing) // each of 8
`DEPTH(4)

`LEMMA(addresses, dut.front.resampler.slip.newest == dut.front.resampler.slip.oldest + OLDEST_BEATS[4:0])
`LEMMA(column_#, age == 0 || age > 32 || dut.front.resampler.slip.columns_#.word == followed[16*#+:16] && dut.front.resampler.slip.columns_#.watched + age[4:0] == dut.front.resampler.slip.newest) // each of 8

`COVER(the_first_sample_is_checked, expected_0[16])
`COVER(a_window_spans_two_beats, expected_7[16] && !expected_0[16])
