// From the samples at the ports to the selector's output.
`include "lane.vh"
`include "selector.vh"
`include "drain.vh"

// The generator's bits are counted from its own start.
wire [17:0] asked = pulses_before(place_1, 0);
`DELAY(1, was_generating, dut.sts.busy, 1)
`CLAIM(the_generator_starts_with_the_packet, !busy || was_busy || dut.sts.busy && !was_generating)
`CLAIM(bit_n_comes_before_pulse_n, !busy || !expected_pulse || index != n || n < bits_sent)

// The sequencer and the generator keep to the reference's place.
wire [18:0] place_2 = places[19*2+:19], place_3 = places[19*3+:19], place_4 = places[19*4+:19];
wire fresh_2 = place_2 == 0 && !beats[2], fresh_3 = place_3 == 0 && !beats[3], fresh_4 = place_4 == 0 && !beats[4];
`define FOLLOWS(later, earlier, beat) \
  (earlier[18:16] <= 4 && earlier[15:0] <= (segment_beats | 16'd127) && later == (beat ? after(earlier) : earlier))
`LEMMA(places, !busy || `FOLLOWS(place_1, place_2, beats[2]) && `FOLLOWS(place_2, place_3, beats[3])
  && `FOLLOWS(place_3, place_4, beats[4]))
`LEMMA(first_beat, !busy || place_1 != 0 || valid_1)
`LEMMA(frozen, !busy || dut.sequencer.frozen_bprf == packet_bprf
  && dut.sequencer.frozen_length == 5'd1 << legal_code
  && dut.lanes_LANE.selector.phase == packet_offset[2:0]
  && {1'b0, dut.lanes_LANE.selector.delay_beats} + dut.lanes_LANE.selector.extra_beat == delay)
`LEMMA(position, !busy || dut.sequencer.position == place_1[15:0])
`LEMMA(generator_idle, !dut.sts.busy || dut.sts.stale)
`LEMMA(generator_rewound, dut.sts.stale || dut.sts.bits_sent == 0)
`LEMMA(generator, !busy || (dut.sts.busy
  ? dut.sts.bits_sent == asked && {dut.sts.packet_blocks, 7'd0} == packet_pulses : asked == packet_pulses))
`LEMMA(stage_2, !busy || dut.sts.taken == (beats[2] && has_pulse(place_2, 0))
  && dut.sequencer.beat_delay.stages[0] == (fresh_2 || beats[2]) && dut.sequencer.gap_delay.stages[0] == (fresh_2 || in_gap(place_2, 0)))
`CLAIM(a_bit_comes_for_each_pulse, !busy || sts_valid == (beats[3] && has_pulse(place_3, 0)))
`LEMMA(stage_3, !busy || dut.sequencer.late_beat == (fresh_3 || beats[3])
  && dut.sequencer.late_gap == (fresh_3 || in_gap(place_3, 0)))
`LEMMA(stage_4, !busy || dut.lanes_LANE.selector.shifted == (fresh_4 || beats[4]))
`LEMMA(bits_counted, !busy || bits_sent == pulses_before(place_3, 0))

// The delay line holds the last 32 beats, and bit n is where it should be.
wire [31:0] line_bits = dut.lanes_LANE.selector.line.column_1;
wire [2:0] n_segment = n >> log_segment_pulses;
wire [16:0] n_in_segment = n & ~(17'h1ffff << log_segment_pulses);
wire [16:0] n_age = place_3[15:0] - (n_in_segment << packet_bprf) - 17'd1;
wire n_sent = n < packet_pulses && n_segment == place_3[18:16];
wire [5:0] before_age = dut.lanes_LANE.selector.delay_beats + {5'd0, beats[4]};
`LEMMA(line_#, !busy || line_pulses[#] == has_pulse(place_3, # + 1) && line_gaps[#] == in_gap(place_3, # + 1)) // each of 32
`LEMMA(line_end, !busy || beat_before[0] == has_pulse(place_3, before_age + 1) && beat_before[2] == in_gap(place_3, before_age + 1))
`LEMMA(n_in_line, !busy || !n_sent || n_age > 31 || line_bits[n_age[4:0]] == bit_n)
`LEMMA(n_at_line_end, !busy || !n_sent || n_age != before_age || beat_before[1] == bit_n)

`define WAITING(k) expected_y_line[2*SAMPLE_BITS*((k)-2)+:2*SAMPLE_BITS]
`LEMMA(sample_1, dut.beat == samples_1 && dut.beat_valid == valid_1)
`LEMMA(sample_2, !busy || !beats[2] || `WAITING(2) == {dut.lanes_LANE.selector.waiting_1, dut.lanes_LANE.selector.waiting_0})
`LEMMA(sample_3, !busy || !beats[3] || `WAITING(3) == {dut.lanes_LANE.selector.waiting_3, dut.lanes_LANE.selector.waiting_2})
`LEMMA(sample_4, !busy || !beats[4] || `WAITING(4) == {dut.lanes_LANE.selector.waiting_5, dut.lanes_LANE.selector.waiting_4})

`COVER(pulse_n_is_selected, busy && pulse && index == n)
`COVER(a_second_segment_is_selected, busy && pulse && index >> log_segment_pulses != 0)
