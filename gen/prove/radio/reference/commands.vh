// Any of these stops the receiver. So does every write to a setting, as the top's proof shows.
wire stopping = rst || stop || wipe || key_load != 0 || v_load != 0;
`DELAY(1, was_stopping, stopping, 1)

// From the first segment's start to the last one's end. A gap has 128 beats.
function [17:0] span_beats(input [2:0] length_code, input [1:0] extra_segments);
  span_beats = ((extra_segments + 18'd1) << 11 + length_code) + 128 * extra_segments;
endfunction
// A tap is under 32 beats, so no lane reads past the span by more than this.
localparam TAIL_BEATS = 32;
