// The lane's pulse n is the sample at tap + n M of its segment, times the generator's bit n.
module harness (input wire clk);
  `include "packet.vh"

  // A place is a segment, which stops counting at 4, over the beats since that segment began.
  wire [15:0] segment_beats = 16'd2048 << legal_code;
  function [18:0] after(input [18:0] place);
    if (place[15:0] != (segment_beats | 16'd127)) after = {place[18:16], place[15:0] + 16'd1};
    else after = {place[18] ? 3'd4 : place[18:16] + 3'd1, 16'd0};
  endfunction

  // Whether a pulse began `back` beats before `place`. A gap is longer than any `back`.
  function has_pulse(input [18:0] place, input [5:0] back);
    reg [16:0] beat;
    begin
      beat = place[15:0] - {11'd0, back};
      has_pulse = place[18:16] < packet_segments && beat < segment_beats && !(packet_bprf && beat[0]);
    end
  endfunction

  // How many pulses began before that beat.
  function [17:0] pulses_before(input [18:0] place, input [5:0] back);
    reg [16:0] beat;
    begin
      beat = place[15:0] - {11'd0, back};
      if (beat[16]) beat = 0;
      if (beat > segment_beats) beat = segment_beats;
      pulses_before = place[18:16] >= packet_segments ? packet_pulses
        : ({15'd0, place[18:16]} << log_segment_pulses) + (beat + packet_bprf >> packet_bprf);
    end
  endfunction

  // The reference. Stage k holds what was at the core's input k clocks ago.
  wire [5:0] delay = packet_offset[8:3];
  reg valid_1 = 0;
  reg [16*SAMPLE_BITS-1:0] samples_1 = 0;
  reg [18:0] place_1 = 0, place_2 = 0, place_3 = 0, place_4 = 0;
  reg beat_2 = 0, beat_3 = 0, beat_4 = 0;
  reg [2*SAMPLE_BITS-1:0] y_2 = 0, y_3 = 0, y_4 = 0, y_5 = 0;
  reg [15:5] due = 0;
  reg [18*11-1:0] indices = 0;
  `define INDEX(stage) indices[18*((stage)-5)+:18]
  always @(posedge clk) begin
    valid_1 <= valid;
    samples_1 <= samples;
    {y_5, y_4, y_3, y_2} <= {y_4, y_3, y_2, samples_1[2*SAMPLE_BITS*packet_offset[2:0]+:2*SAMPLE_BITS]};
    if (valid_1) place_1 <= after(place_1);
    {place_4, place_3, place_2} <= {place_3, place_2, place_1};
    {beat_4, beat_3, beat_2} <= {beat_3, beat_2, valid_1};
    due <= {due, beat_4 && has_pulse(place_4, delay)};
    indices <= {indices, pulses_before(place_4, delay)};
    if (!busy) {place_1, place_2, place_3, place_4, beat_2, beat_3, beat_4, due, indices} <= 0;
  end

  // Any one pulse n, and the generator's bit of that number.
  `FREE(17, any_index)
  reg [16:0] n = 0;
  reg [17:0] bits_sent = 0;
  reg bit_n = 0;
  reg signed [7:0] x = 0;
  always @(posedge clk) begin
    if (!busy) n <= `ifdef FORMAL any_index `else any_index[9:0] `endif;
    bits_sent <= busy ? bits_sent + dut.sts_valid : 0;
    if (dut.sts_valid && bits_sent == n) bit_n <= dut.sts_negative;
    x <= $signed(dut.lanes_LANE.accumulator.clamped);
  end
  wire signed [7:0] term = $signed(dut.lanes_LANE.accumulator.term);

  `CLAIM(pulses_lie_at_the_tap, !busy || dut.lanes_LANE.selector.pulse == due[5]
    && (!due[5] || dut.lanes_LANE.selector.sample == y_5))
  `CLAIM(pulses_are_summed_in_order, !adding || due[15] && pulses == `INDEX(15))
  `CLAIM(x_n_meets_s_n, !(adding && pulses == n) || term == (bit_n ? -x : x))

  // Between packets the delay line drains.
  wire [31:0] line_pulses = dut.lanes_LANE.selector.line.column_0;
  wire [31:0] line_bits = dut.lanes_LANE.selector.line.column_1;
  wire [2:0] beat_before = dut.lanes_LANE.selector.beat_before;
  wire [15:5] lane_pulses =
    {dut.lanes_LANE.accumulator.term_valid, dut.lanes_LANE.pulse_delay, dut.lanes_LANE.selector.pulse};
  wire [14:5] lane_bits = {dut.lanes_LANE.negative_delay, dut.lanes_LANE.selector.negative};
  wire [6:0] idle_clocks = busy ? 7'd0 : dut.control.load_step;
  `LEMMA(load_ends, dut.control.load_step <= 66)
  `LEMMA(flushing, idle_clocks < 3 || !dut.sts.taken && !dut.sts_valid && dut.sequencer.delayed_beat
    && dut.sequencer.late_beat && dut.lanes_LANE.selector.shifted)
  `LEMMA(line_drains_#, idle_clocks < 4 + # || !line_pulses[#]) // each of 32
  `LEMMA(line_drained, idle_clocks < 36 || !beat_before[0])
  `LEMMA(lane_drains_#, idle_clocks < 38 + # || !lane_pulses[5+#]) // each of 11

  // The sequencer and the generator keep to the reference's place.
  wire [17:0] asked = pulses_before(place_1, 0);
  wire fresh_2 = place_2 == 0 && !beat_2, fresh_3 = place_3 == 0 && !beat_3, fresh_4 = place_4 == 0 && !beat_4;
  `define FOLLOWS(later, earlier, beat) \
    (earlier[18:16] <= 4 && earlier[15:0] <= (segment_beats | 16'd127) && later == (beat ? after(earlier) : earlier))
  `LEMMA(places, !busy || `FOLLOWS(place_1, place_2, beat_2) && `FOLLOWS(place_2, place_3, beat_3)
    && `FOLLOWS(place_3, place_4, beat_4))
  `LEMMA(frozen, !busy || dut.sequencer.frozen_bprf == packet_bprf
    && dut.sequencer.frozen_length == 5'd1 << legal_code
    && dut.lanes_LANE.selector.phase == packet_offset[2:0]
    && {1'b0, dut.lanes_LANE.selector.delay_beats} + dut.lanes_LANE.selector.extra_beat == delay)
  `LEMMA(position, !busy || dut.sequencer.position == place_1[15:0])
  `LEMMA(generator_idle, !dut.sts.busy || dut.sts.stale)
  `LEMMA(generator_rewound, dut.sts.stale || dut.sts.bits_sent == 0)
  `LEMMA(generator, !busy || (dut.sts.busy
    ? dut.sts.bits_sent == asked && {dut.sts.packet_blocks, 7'd0} == packet_pulses : asked == packet_pulses))
  `LEMMA(stage_2, !busy || dut.sts.taken == (beat_2 && has_pulse(place_2, 0))
    && (fresh_2 || dut.sequencer.delayed_beat == beat_2))
  `LEMMA(stage_3, !busy || dut.sts_valid == (beat_3 && has_pulse(place_3, 0))
    && (fresh_3 || dut.sequencer.late_beat == beat_3))
  `LEMMA(stage_4, !busy || fresh_4 || dut.lanes_LANE.selector.shifted == beat_4)
  `LEMMA(bits_counted, !busy || bits_sent == pulses_before(place_3, 0))

  // The delay line holds the pulses of the last 32 beats, and bit n is where it should be.
  wire [2:0] n_segment = n >> log_segment_pulses;
  wire [16:0] n_in_segment = n & ~(17'h1ffff << log_segment_pulses);
  wire [16:0] n_age = place_3[15:0] - (n_in_segment << packet_bprf) - 17'd1;
  wire n_sent = n < packet_pulses && n_segment == place_3[18:16];
  wire [5:0] before_age = dut.lanes_LANE.selector.delay_beats + {5'd0, beat_4};
  `LEMMA(line_#, !busy || line_pulses[#] == has_pulse(place_3, # + 1)) // each of 32
  `LEMMA(line_end, !busy || beat_before[0] == has_pulse(place_3, before_age + 1))
  `LEMMA(n_in_line, !busy || !n_sent || n_age > 31 || line_bits[n_age[4:0]] == bit_n)
  `LEMMA(n_at_line_end, !busy || !n_sent || n_age != before_age || beat_before[1] == bit_n)

  // The rest of the lane is a plain pipeline.
  `LEMMA(sample_1, dut.beat == samples_1 && dut.beat_valid == valid_1)
  `LEMMA(sample_2, !busy || !beat_2 || y_2 == {dut.lanes_LANE.selector.waiting_1, dut.lanes_LANE.selector.waiting_0})
  `LEMMA(sample_3, !busy || !beat_3 || y_3 == {dut.lanes_LANE.selector.waiting_3, dut.lanes_LANE.selector.waiting_2})
  `LEMMA(sample_4, !busy || !beat_4 || y_4 == {dut.lanes_LANE.selector.waiting_5, dut.lanes_LANE.selector.waiting_4})
  `LEMMA(lane_due, !busy || lane_pulses == due)
  `LEMMA(first_index, !busy || `INDEX(5) + due[5] == pulses_before(place_4, delay))
  `LEMMA(index_#, !busy || `INDEX(5 + #) == `INDEX(6 + #) + due[6+#]) // each of 10
  `LEMMA(last_index, !busy || pulses == `INDEX(15) || pulses == packet_pulses)
  `LEMMA(n_in_lane_#, !busy || !due[5+#] || `INDEX(5 + #) != n || n < bits_sent && lane_bits[5+#] == bit_n) // each of 10

  `COVER(pulse_n_is_summed, adding && pulses == n && x != 0)
  `COVER(a_second_segment_is_summed, adding && pulses >> log_segment_pulses != 0)
endmodule
