// Every output of the top, from its ports and the receiver's outputs. The key and V are not in it.
localparam RADIO_ID_WORD = "FPRF";
localparam LANE_INDEX_BITS = LANES > 1 ? $clog2(LANES) : 1;
wire [2:0] read_lane = read_address[2+:LANE_INDEX_BITS];
reg [11:0] chosen = ~0;
reg lane_used = 0;
reg [15:0] missed = 0;
reg [13:0] lane_position = 0;
reg [17:0] lane_pulses = 0;
always @(posedge clk) begin
  chosen <= read_address;
  missed <= missed + rx_missing_sfd;
  if (read_lane == #) {lane_used, lane_position} <= {rx_used[#], rx_position_ticks[14*#+:14]}; // each of LANES
  lane_pulses <= 0;
  `ifdef HAS_SEQUENTIAL
    if (read_lane == #) lane_pulses <= rx_accept_pulses[18*#+:18]; // each of LANES
  `endif
end

function in_array(input [11:0] address, input [11:0] first, input [11:0] words);
  in_array = address >= first && address < first + 4 * words;
endfunction
function writable(input [11:0] address);
  writable = is_setting(address) || address == CONTROL || address == INTERRUPT || address == ACKNOWLEDGE
    `ifdef HAS_TRANSMITTER
      || address == TX_CONTROL || address == TX_INTERRUPT || address == TX_DELAY || address == TX_AT_LOW
      || address == TX_AT_HIGH || address == SET_TIME
    `endif
    ;
endfunction

reg [31:0] word;
reg mapped;
always @* begin
  {mapped, word} = {1'b1, 32'd0};
  case (chosen)
    ID: word = RADIO_ID_WORD;
    VERSION: word = VERSION_WORD;
    CORE: word = CORE_WORD;
    RADIO: word = ADC_BITS << RADIO_ADC_BITS | SEPARATE_IQ << RADIO_SEPARATE_IQ | 1 << RADIO_RECEIVER
      | TRANSMITTER << RADIO_TRANSMITTER | (ADC_OVERSAMPLING > 1 ? ADC_OVERSAMPLING << RADIO_REAL_ADC : 0)
      | (DAC_OVERSAMPLING > 1 ? DAC_OVERSAMPLING << RADIO_REAL_DAC : 0);
    TIME: word = time_clocks;
    STATUS: begin
      {word[STATUS_READY], word[STATUS_LISTENING]} = {rx_ready, rx_listening};
      {word[STATUS_BUSY], word[STATUS_KEYED]} = {rx_busy, rx_keyed};
      {`FIELD(word, STATUS_STATE), `FIELD(word, STATUS_PACKET)} = {rx_state, newest_packet};
    end
    COUNTER: word = rx_next_counter;
    RESULT: begin
      {word[RESULT_VALID], word[RESULT_OVERRUN], word[RESULT_SECURE]} = {result_valid, overrun, secure};
      {`FIELD(word, RESULT_CAUSE), `FIELD(word, RESULT_PACKET)} = {result_cause, result_packet};
      `FIELD(word, RESULT_ACCEPT) = result_accept;
    end
    RESULT_COUNTER: word = result_counter;
    RMARKER_LOW: word = result_rmarker[31:0];
    RMARKER_HIGH: word = result_rmarker[39:32];
    HEADROOM: {`FIELD(word, HEADROOM_TICKS), `FIELD(word, HEADROOM_LANE)} = {result_headroom, result_lane};
    STRONGEST_LOW: word = result_strongest[31:0];
    STRONGEST_HIGH: word = result_strongest[39:32];
    SIGNAL: begin
      `FIELD(word, SIGNAL_SNR) = result_snr;
      `FIELD(word, SIGNAL_GAIN_STEP) = result_gain_step;
    end
    CLOCK_OFFSET: word = result_clock_offset;
    CARRIER_OFFSET: word = result_carrier_offset;
    INTERRUPT: word = interrupt;
    LAYOUT: word = layout;
    PREAMBLE: word = preamble;
    SFD: word = sfd;
    SFD_NONZERO: word = sfd_nonzero;
    SFD_NEGATIVE: word = sfd_negative;
    THRESHOLD: word = threshold;
    CLOCK_LIMIT: word = clock_limit;
    RISE: word = rise;
    MAX_HEADROOM: word = max_headroom;
    TIMEOUT: word = timeout;
    ANTENNA_DELAY: word = antenna_delay;
    MISSED: word = missed;
    NOISE: word = rx_noise_level;
    `ifdef HAS_TRANSMITTER
      TX_STATUS: begin
        {word[TX_STATUS_READY], word[TX_STATUS_BUSY]} = {tx_ready && may_send, tx_busy};
        {word[TX_STATUS_DONE], word[TX_STATUS_LISTEN_WAITS]} = {sent, listen_waits};
        `FIELD(word, TX_STATUS_CAUSE) = tx_cause;
      end
      TX_INTERRUPT: word = tx_interrupt;
      TX_DELAY: word = tx_delay;
      TX_AT_LOW: word = tx_at_low;
      TX_AT_HIGH: word = tx_at_high;
      TX_RMARKER_LOW: word = tx_rmarker_ticks[31:0];
      TX_RMARKER_HIGH: word = tx_rmarker_ticks[39:32];
      TX_COUNTER: word = sent_counter;
      V_AGE: word = v_age;
      STOPS: word = stops;
    `endif
    default:
      if (in_array(chosen, LANE, LANES)) {word[LANE_USED], `FIELD(word, LANE_POSITION_TICKS)} = {lane_used, lane_position};
      else if (in_array(chosen, LANE_PULSES, LANES)) word = lane_pulses;
      else if (in_array(chosen, ESTIMATE, ESTIMATE_WORDS)) word = {rx_tap_im, rx_tap_re};
      else mapped = writable(chosen);
  endcase
end

`ifdef HAS_TRANSMITTER
  wire is_whole = write_address != SET_TIME || &strobes;
  `DELAY(1, top_irq, expected_irq || tx_interrupt[TX_INTERRUPT_ENABLE] && sent, 1)
  `DEFINE(m_axis_tdata, 1, tx_samples)
  `DEFINE(m_axis_tvalid, 1, 1'b1)
  `DEFINE(chips_plus, 1, tx_chips_plus)
  `DEFINE(chips_minus, 1, tx_chips_minus)
  `DEFINE(transmitting, 1, tx_busy)
`else
  wire is_whole = 1, top_irq = expected_irq;
`endif

// An address takes two clocks to give its word.
localparam [1:0] OKAY = 0, SLVERR = 2;
reg [1:0] write_response = 0, read_response = 0;
reg [31:0] fetched = 0, read_data = 0;
reg was_mapped = 0;
always @(posedge clk) begin
  {was_mapped, fetched} <= {mapped, word};
  if (writing) write_response <= storing && writable(write_address) && is_whole ? OKAY : SLVERR;
  if (reading) begin
    read_response <= !read_refused && was_mapped ? OKAY : SLVERR;
    read_data <= read_refused ? 0 : fetched;
  end
end

`DEFINE(s_axi_awready, 1, writing)
`DEFINE(s_axi_wready, 1, writing)
`DEFINE(s_axi_bvalid, 1, write_answered)
`DEFINE(s_axi_bresp, 1, write_response)
`DEFINE(s_axi_arready, 1, reading)
`DEFINE(s_axi_rvalid, 1, read_answered)
`DEFINE(s_axi_rresp, 1, read_response)
`DEFINE(s_axi_rdata, 1, read_data)
`DEFINE(irq, 1, top_irq)
`ifdef HAS_SEPARATE_IQ
  `DEFINE(s_axis_i_tready, 1, 1'b1)
  `DEFINE(s_axis_q_tready, 1, 1'b1)
`else
  `DEFINE(s_axis_tready, 1, 1'b1)
`endif
