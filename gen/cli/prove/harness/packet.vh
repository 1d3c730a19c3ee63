// One core with free inputs, and the packet as an observer of its ports would describe it.
`include "core_inputs.vh"
wire ready, busy, done;
wire [2:0] fault;
wire [31:0] counter;
wire [LANES-1:0] accept;
wire [32*LANES-1:0] metrics, energies;
NAME_core dut (
  `CORE_INPUTS, .ready(ready), .busy(busy), .done(done), .fault(fault), .counter(counter),
  .accept(accept), .metric(metrics), .energy(energies)
);
wire signed [31:0] metric = metrics[32*LANE+:32];
wire [31:0] energy = energies[32*LANE+:32];

`FREE(1, any_bit)
`FREE(64, any_product)
`ABSTRACT(dut.sts_negative, any_bit)
`ABSTRACT(dut.lanes_LANE.projector_product, any_product)

// The inputs as they were at the start.
wire starting = valid && start && !rst;
reg packet_bprf = 0;
reg [2:0] packet_code = 0;
reg [2:0] packet_segments = 1;
reg [8:0] packet_offset = 0;
reg [2*WEIGHT_BITS-1:0] packet_weight = 0;
reg [4:0] packet_shift = 0;
reg [31:0] packet_threshold = 0;
reg [3:0] packet_energy_shift = 0;
always @(posedge clk) if (starting && !busy) begin
  packet_bprf <= bprf;
  packet_code <= length_code;
  packet_segments <= extra_segments + 3'd1;
  packet_offset <= tap[8*LANE+:8] + {6'd0, start_phase};
  packet_weight <= weight[2*WEIGHT_BITS*LANE+:2*WEIGHT_BITS];
  packet_shift <= shift[5*LANE+:5];
  packet_threshold <= threshold[32*LANE+:32];
  packet_energy_shift <= energy_shift[4*LANE+:4];
end
wire [2:0] legal_code = packet_code > 4 ? 3'd4 : packet_code;
wire [3:0] log_segment_pulses = 4'd11 + legal_code - packet_bprf;
wire [17:0] packet_pulses = {15'd0, packet_segments} << log_segment_pulses;
wire legal = packet_code <= 4 && packet_threshold >= 1 && packet_threshold <= 131072 * LIMIT;

// The pulses that the lane has summed.
wire adding = dut.lanes_LANE.accumulator.adding;
wire [17:0] pulses = dut.lanes_LANE.accumulator.pulses;

`LEMMA(in_range, packet_segments >= 1 && packet_segments <= 4 && packet_offset <= 262)
`LEMMA(length_frozen, !busy || {dut.sequencer.kilopulses, 10'd0} == packet_pulses)
`LEMMA(at_most_n, pulses <= packet_pulses)
