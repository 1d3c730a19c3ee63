// STS pulse n leaves on the very beat that the reported RMARKER and the packet's layout give it.
// The generator's answer n has bit n (generator.vh). A pulse begins on the port 2 clocks after
// `pulse`, peaks 154 ticks into that beat and ends with the next (sending.vh).
`LINK(sts_valid, dut.generator.valid)
`LINK(pulse, dut.shaper.pulse)
localparam [7:0] SHAPER_CLOCKS = 2, PEAK_TICKS = 154, GAP_BEATS = 128;

// A packet has the settings of its `send`, and `n` of its STS pulses have left.
reg was_ready = 0, packet_bprf = 0;
reg [2:0] packet_length = 0, packet_segments = 0;
reg [19:0] packet_delay = 0;
reg [17:0] n = 0;
wire under_way = busy && was_ready, leaving = under_way && sts_valid;
always @(posedge clk)
  if (busy) n <= n + leaving;
  else begin
    {n, was_ready, packet_bprf, packet_length} <= {18'd0, ready && !key_wipe, bprf, length_code};
    {packet_segments, packet_delay} <= {extra_segments + 3'd1, delay_ticks};
  end

// A segment has 2,048 << length beats, with a pulse on each, or on every other for BPRF. There is
// a gap before each segment, and the first gap begins at RMARKER.
wire [3:0] log_pulses = 4'd11 + packet_length - packet_bprf;
wire [17:0] packet_pulses = {15'd0, packet_segments} << log_pulses;
wire [2:0] gaps = (n >> log_pulses) + 18'd1;
wire [17:0] place_beats = (n << packet_bprf) + gaps * GAP_BEATS;

// Every pulse implies the same RMARKER as the first.
reg [30:0] rmarker_beat = 0;
always @(posedge clk) if (n == 0) rmarker_beat <= now + SHAPER_CLOCKS - GAP_BEATS;
wire [30:0] leaves_at = now + SHAPER_CLOCKS, belongs_at = rmarker_beat + place_beats;
`CLAIM(pulse_n_leaves_in_its_place, !leaving || pulse && (n == 0 || leaves_at == belongs_at))

// Each send has one `done`. It says "sent" only when the whole STS has left the port undisturbed.
wire disturbed = rst || halt || key_wipe || inhibit || send;
`DELAY(1, was_busy, busy, 1)
`DELAY(1, was_disturbed, disturbed, 1)
`DELAY(1, was_begun, !busy && send && !rst, 1)
`DELAY(1, ending, pulse, 3)
wire sent = done && cause == 0;
`DEFINE(busy, !was_busy || was_disturbed, was_begun)
`DEFINE(done, 1, was_busy && !busy)
`CLAIM(sent_means_whole, !sent || !was_disturbed && packet_length <= 4 && n == packet_pulses && ending_line == 0)

// The stamp is that RMARKER, at the antenna, with 512 ticks to a beat. It holds until the next `done`.
wire [39:0] stamp_ticks = {rmarker_beat, 9'd0} + PEAK_TICKS + packet_delay;
`DELAY(43, held, {cause, rmarker_ticks}, 1)
`DEFINE(rmarker_ticks, 1, !done ? held[39:0] : sent ? stamp_ticks : 40'd0)
`DEFINE(cause, !done, held[42:40])
