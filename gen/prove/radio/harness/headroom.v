// The headroom's arithmetic, for any operands that hold still.
`include "headroom.vh"
`DEPTH(8)

wire anew = `ONE_IN(16);
`TRAFFIC(bprf, anew ? any_bprf : is_bprf)
`TRAFFIC(length_code, anew ? any_length_code : code)
`TRAFFIC(extra_segments, anew ? any_extra_segments : extra)
`TRAFFIC(clock_limit, anew ? any_clock_limit : limit)
`TRAFFIC(rise_ticks, anew ? any_rise_ticks : rise)
`TRAFFIC(clock_offset, anew ? {{5{any_clock_offset[13]}}, any_clock_offset[12:0]} : offset)
`TRAFFIC(read_ticks, anew ? any_read_ticks : read)
`TRAFFIC(position_ticks, anew ? any_position_ticks : peak_ticks)
`TRAFFIC(accept_pulses, anew ? any_accept_pulses >> any_read_ticks[2:0] & ~18'd31 : last_operands[17:0])

`COVER(a_slow_clock_gains_over_two_segments, settled && segments_before != 0 && used_product >> 12 != 0)
`COVER(a_fast_clock_gains_nothing, settled && slower_by == 0)
