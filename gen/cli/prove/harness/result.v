// An accept read from the bus is the core's verdict on the packet whose number comes with it.
module harness (input wire clk);
  `include "axi_inputs.vh"

  `FREE(8, any_comparisons)
  `FREE(32 * LANES, any_metrics)
  `FREE(32 * LANES, any_energies)
  `ABSTRACT(dut.core.control.passes, any_comparisons)
  `ABSTRACT(dut.core_metric, any_metrics)
  `ABSTRACT(dut.core_energy, any_energies)

  wire starting = aresetn && tvalid && tready && tuser[0];
  reg [15:0] started = 0, ended = 0, read_packet = 0;
  reg [7:0] verdicts = 0, read_verdicts = 0;
  reg to_result = 0, reading_result = 0;
  always @(posedge clk) begin
    if (starting) started <= started + 1;
    if (dut.core.done) {ended, verdicts} <= {started, 8'd0 | dut.core.accept};
    if (!aresetn) {ended, verdicts} <= {started, 8'd0};
    to_result <= (araddr & ~14'd3) == RESULT;
    if (arready) {reading_result, read_packet, read_verdicts} <= {to_result, ended, verdicts};
  end
  wire [7:0] accepts = rvalid && reading_result ? rdata[RESULT_ACCEPT+:8] : 8'd0;

  `CLAIM(an_accept_names_its_packet, accepts == 0 || accepts == read_verdicts && rdata[RESULT_PACKET+:16] == read_packet)

  wire [7:0] held = dut.registers.results.accept;
  `LEMMA(numbered, dut.registers.results.packets_started == started && dut.registers.results.packet == ended)
  `LEMMA(held_verdicts, held == 0 || held == verdicts)

  `COVER(an_accept_is_read, accepts != 0)
endmodule
