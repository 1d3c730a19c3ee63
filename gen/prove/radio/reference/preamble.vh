// SYNC and the SFD end at RMARKER, with an element of the code on each beat. A scheduled packet
// begins that long before its time.
`LINK(sending, dut.control.sending)
`LINK(frame_pulse, dut.framer.pulse)
`LINK(frame_negative, dut.framer.negative)
localparam [7:0] FRAMER_CLOCKS = 2;

reg packet_scheduled = 0;
reg [5:0] packet_code = 0, packet_sfd = 0;
reg [12:0] packet_sync = 0;
reg [31:0] packet_nonzero = 0, packet_negative = 0;
reg [39:0] packet_at = 0;
always @(posedge clk) if (!busy) begin
  {packet_code, packet_sync, packet_sfd} <= {code, sync_symbols, sfd_length};
  {packet_nonzero, packet_negative} <= {sfd_nonzero, sfd_negative};
  {packet_scheduled, packet_at} <= {scheduled, at_ticks};
end

// The standard's codes: which elements are not 0, and which are -1.
reg [127:0] code_nonzero, code_negative;
always @* begin
  {code_negative, code_nonzero} = 0;
  if (packet_code == 9 + #) {code_negative, code_nonzero} = PREAMBLE_CODE_#; // each of 24
end

reg [13:0] symbol = 0;
reg [6:0] element = 0;
reg [30:0] end_beat = 0;
wire [13:0] symbols = packet_sync + packet_sfd;
wire [6:0] last_element = packet_code >= 25 ? 90 : 126;
wire in_preamble = sending && symbol < symbols, in_sfd = symbol >= packet_sync;
always @(posedge clk)
  if (!sending) {symbol, element} <= 0;
  else if (in_preamble) begin
    {symbol, element} <= element == last_element ? {symbol + 14'd1, 7'd0} : {symbol, element + 7'd1};
    end_beat <= now + FRAMER_CLOCKS + SHAPER_CLOCKS + 1;
  end

wire [4:0] sfd_symbol = symbol - packet_sync;
wire is_nonzero = in_preamble && code_nonzero[element] && (!in_sfd || packet_nonzero[sfd_symbol]);
wire is_negative = code_negative[element] != (in_sfd && packet_negative[sfd_symbol]);
`DELAY(2, chip, {is_negative, is_nonzero}, FRAMER_CLOCKS)
`DEFINE(frame_pulse, sending, chip[0])
`DEFINE(frame_negative, sending && frame_pulse, chip[1])
`DEFINE(pulse, !leaving, sending && frame_pulse)
`CLAIM(the_sts_has_its_own_polarity, !leaving || !frame_pulse)
`CLAIM(the_preamble_ends_at_rmarker, !under_way || n == 0 || !in_preamble && rmarker_beat == end_beat)

// The time that was asked for, at the port, is rounded up to a beat. SYNC is due 7 clocks before it
// is on the port, and `sending` rises 3 clocks after that.
wire [39:0] aim_ticks = packet_at - (packet_delay + (40'd7 * 512 + PEAK_TICKS - 511));
// A symbol has 128 - 1 beats, or 32 + 4 fewer with a short code.
wire [20:0] preamble_beats = {symbols, 7'd0} - symbols - (packet_code >= 25 ? {symbols, 5'd0} + {symbols, 2'd0} : 21'd0);
`DELAY(31, due_at, aim_ticks[39:9] - preamble_beats, 1)
`DELAY(1, was_due, now == due_at, 3)
`DELAY(1, was_sending, sending, 1)
`CLAIM(sync_begins_on_time, !sending || was_sending || !packet_scheduled || was_due)
