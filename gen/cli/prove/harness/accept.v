// An accept means a clean packet of exactly N pulses whose sums meet the verdict rule.
module harness (input wire clk);
  `include "packet.vh"

  // Nothing has gone wrong from the start to the verdict.
  reg clean = 0;
  reg [19:0] summed = 0;
  always @(posedge clk) begin
    if (starting) clean <= !busy && ready && armed;
    if (rst || (starting || busy) && (lost || halt || key_wipe)) clean <= 0;
    if (starting || rst) summed <= 0;
    else if (adding) summed <= summed + 1;
  end

  wire signed [49:0] margin = metric - $signed({1'b0, packet_threshold});
  wire clears = ENERGY_RULE ? margin <<< packet_energy_shift >= $signed({1'b0, energy}) : margin >= 0;

  `CLAIM(accept_needs_n_pulses, !accept[LANE] || summed == packet_pulses)
  `CLAIM(accept_needs_no_fault, !accept[LANE] || clean && legal && fault == 0 && !busy)
  `CLAIM(accept_needs_the_inequality, !accept[LANE] || clears)

  wire [4:0] verdict_clock = dut.control.verdict_clock;
  wire deciding = busy && verdict_clock != 0;
  `LEMMA(counted, summed == pulses)
  `LEMMA(running_clean, !busy || clean)
  `LEMMA(illegal_is_noticed, !busy || legal || dut.control.illegal && verdict_clock == 0)
  `LEMMA(threshold_frozen, !busy || !legal || dut.lanes_LANE.comparator.threshold == packet_threshold
    && dut.lanes_LANE.comparator.energy_shift == packet_energy_shift)
  `LEMMA(full_while_deciding, !deciding || pulses == packet_pulses)
  `ifdef HAS_ENERGY_RULE
    wire [3:0] halvings = verdict_clock > packet_energy_shift ? packet_energy_shift : verdict_clock - 1;
    wire [31:0] whole = energy >> halvings;
    wire [32:0] scaled = {whole, whole << halvings != energy};
    `LEMMA(energy_scaled, !deciding || dut.lanes_LANE.comparator.scaled_energy == scaled)
  `endif

  `COVER(a_packet_is_accepted, accept[LANE])
  `COVER(a_packet_is_rejected, done && fault == 0 && !accept[LANE])
  `COVER(a_packet_loses_samples, done && fault == 1)
endmodule
