// The lane's pulse n is the sample at tap + n M of its segment, and has the generator's bit n.

// A place is a segment, which stops counting at 4, over the beats since that segment began.
wire [15:0] segment_beats = 16'd2048 << legal_code;
function [18:0] after(input [18:0] place);
  if (place[15:0] != (segment_beats | 16'd127)) after = {place[18:16], place[15:0] + 16'd1};
  else after = {place[18] ? 3'd4 : place[18:16] + 3'd1, 16'd0};
endfunction

// Whether the beat that came `back` beats before `place` lay in a gap, which is longer than `back`.
function in_gap(input [18:0] place, input [5:0] back);
  reg [16:0] beat;
  begin
    beat = place[15:0] - {11'd0, back};
    in_gap = beat >= segment_beats;
  end
endfunction

// Whether a pulse would begin in that beat, if the packet had segments without end.
function has_slot(input [18:0] place, input [5:0] back);
  has_slot = !in_gap(place, back) && !(packet_bprf && place[0] != back[0]);
endfunction

function has_pulse(input [18:0] place, input [5:0] back);
  has_pulse = place[18:16] < packet_segments && has_slot(place, back);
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

// Entry k is what was at the core's ports k clocks ago: a beat, its place and the lane's sample.
localparam LAST = SELECTOR_CLOCKS - 1;
wire [5:0] delay = packet_offset[8:3];
reg valid_1 = 0;
reg [16*SAMPLE_BITS-1:0] samples_1 = 0;
reg [18:0] place_1 = 0;
reg [LAST:2] beats = 0;
reg [19*(LAST+1)-1:19*2] places = 0;
`DELAY(2 * SAMPLE_BITS, expected_y, samples_1[2*SAMPLE_BITS*packet_offset[2:0]+:2*SAMPLE_BITS], LAST)
always @(posedge clk) begin
  valid_1 <= valid;
  samples_1 <= samples;
  if (valid_1) place_1 <= after(place_1);
  beats <= {beats, valid_1};
  places <= {places, place_1};
  if (!busy) {place_1, beats, places} <= 0;
end

wire [18:0] last_place = places[19*LAST+:19];
reg expected_pulse = 0, expected_gap = 1;
reg [17:0] index = 0;
always @(posedge clk) begin
  expected_pulse <= busy && beats[LAST] && has_pulse(last_place, delay);
  // Until the first beat arrives, every clock is one of gap.
  expected_gap <= !busy || (beats[LAST] ? in_gap(last_place, delay) : last_place == 0);
  index <= pulses_before(last_place, delay);
end

// Any one pulse n, and the generator's bit of that number.
`FREE(17, any_n)
reg [16:0] n = 0;
reg [17:0] bits_sent = 0;
reg bit_n = 0;
always @(posedge clk) begin
  if (!busy) n <= guided ? any_n[5:0] : any_n;
  bits_sent <= busy ? bits_sent + sts_valid : 0;
  if (sts_valid && bits_sent == n) bit_n <= sts_negative;
end

`DEFINE(sts_advance, 1, busy && valid_1 && has_slot(place_1, 0))
`DEFINE(pulse, busy, expected_pulse)
`DEFINE(gap, busy, expected_gap)
`DEFINE(y, busy && expected_pulse, expected_y)
`DEFINE(negative, busy && expected_pulse && index == n, bit_n)
