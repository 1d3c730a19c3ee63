// From the transmitter's ports, through all of its counters, to each pulse and the stamp.
`ANY_BLOCK(dut.generator.aes, dut.generator.store)
`include "packet_traffic.vh"
`include "departure.vh"
`include "preamble.vh"

`DELAY(32, counted, {busy && !halt, now + 31'd1}, 1)
`ASSUME(!counted[31] || now == counted[30:0])

localparam IDLE = 0, SYNC = 1, SFD = 2, GAP = 3, STS = 4;
wire [2:0] field = dut.framer.field, age = dut.control.age;
wire [2:0] legal_length = packet_length > 4 ? 3'd4 : packet_length;
wire [3:0] log_blocks = 4'd4 + legal_length - packet_bprf;
`LEMMA(layout_holds, !busy || dut.sequencer.frozen_bprf == packet_bprf && dut.sequencer.frozen_length == 5'd1 << legal_length
  && dut.sequencer.illegal == (packet_length > 4) && packet_segments >= 1 && packet_segments <= 4)
`LEMMA(settings_hold, !busy || dut.frozen_code == packet_code && dut.frozen_sync_symbols == packet_sync
  && dut.frozen_sfd_length == packet_sfd && dut.frozen_sfd_nonzero == packet_nonzero
  && dut.frozen_sfd_negative == packet_negative && dut.frozen_delay_ticks == packet_delay
  && dut.frozen_at_ticks == packet_at && dut.control.was_scheduled == packet_scheduled)
`LEMMA(generator_at_rest, dut.generator.stale || !dut.generator.busy && dut.generator.bits_sent == 0)
`LEMMA(generator_in_step, !busy || !dut.generator.busy
  || was_ready && dut.generator.packet_blocks == {8'd0, packet_segments} << log_blocks)
`LEMMA(only_legal_settings, age <= 6 && (!sending || under_way && age == 6 && packet_length <= 4 && packet_code >= 9
  && packet_code <= 32 && packet_sync >= 16 && packet_sfd >= 4 && packet_sfd <= 32))

// The framer. `beats` counts from its RMARKER.
reg [17:0] beats = 0;
always @(posedge clk) beats <= sending && !in_preamble ? beats + 1 : 0;
wire [6:0] framed = dut.framer.element;
`LEMMA(framer_waits, !busy || sending || field == IDLE && {symbol, element} == 0)
`LEMMA(framer_field, !sending || symbol <= symbols && field == (!in_sfd ? SYNC : in_preamble ? SFD : beats < 128 ? GAP : STS))
`LEMMA(framer_in_preamble, !in_preamble || beats == 0 && framed == element && element <= last_element && !dut.framer.rmarker
  && dut.framer.last_element == (element == last_element) && dut.framer.symbol == (in_sfd ? sfd_symbol : symbol))
`LEMMA(framer_after_it, !sending || in_preamble || framed == (beats < 128 ? beats : 0)
  && dut.framer.last_element == (beats == 127) && dut.framer.rmarker == (beats == 0))

// The sequencer and the generator. `tail` counts from the last request.
reg [1:0] segment = 0;
wire in_sts = sending && field == STS;
wire [15:0] position = dut.sequencer.position, segment_beats = 16'd2048 << packet_length;
always @(posedge clk) segment <= in_sts ? segment + (position == segment_beats + 127) : 0;
wire [15:0] asked_here = ((position < segment_beats ? position : segment_beats) + packet_bprf) >> packet_bprf;
wire [17:0] asked = ({16'd0, segment} << log_pulses) + asked_here;
wire [17:0] segment_start = ({5'd0, segment, 11'd0} << packet_length) + {segment, 7'd0};
wire is_last = segment == packet_segments - 1;
wire [15:0] tail = is_last && position + packet_bprf >= segment_beats ? position + packet_bprf - segment_beats : 0;
`DELAY(1, asking, in_sts && dut.sequencer.advance, 2)
wire [17:0] answered = n + asking_line[0] + asking_line[1];
`LEMMA(before_the_sts, !under_way || in_sts || position == 0 && segment == 0 && n == 0 && dut.generator.busy
  && dut.generator.bits_sent == 0)
`LEMMA(in_the_sts, !in_sts || position < segment_beats + 128 && segment < packet_segments && tail <= 4
  && (tail != 0 || dut.generator.bits_sent == asked) && dut.generator.busy == (tail == 0)
  && beats == 128 + segment_start + position)
`LEMMA(answers, !in_sts || !chip_line[0] && !chip_line[2] && answered == asked && sts_valid == asking && n <= asked)
`LEMMA(draining, !sending || dut.control.drained.late == (tail == 4) && (tail < 2 || asking_line == 0))

// The time.
wire [30:0] port_beat = now + 4, counted_on = end_beat + beats;
wire [39:0] end_ticks = {end_beat, 9'd0} + PEAK_TICKS + packet_delay;
`LEMMA(time_counts, !sending || in_preamble || port_beat == counted_on)
`LEMMA(stamped, !sending || beats == 0 || dut.schedule.stamp_ticks == end_ticks)
`LEMMA(aimed, !busy || sending || age < 2 || dut.schedule.target == aim_ticks[39:9])
`LEMMA(measured, !busy || sending || age < 3 || dut.schedule.preamble == preamble_beats)
`LEMMA(started, !busy || sending || age < 4 || dut.schedule.start == due_at)

`COVER(a_scheduled_packet_is_sent, sent && packet_scheduled && packet_delay != 0)
`COVER(an_hprf_pulse_follows_a_gap, leaving && n == 2048 && place_beats == 2304)
`COVER(three_bprf_segments_are_sent, sent && packet_bprf && packet_segments == 3)
`COVER(a_packet_is_cut_short, done && !sent && n != 0)
