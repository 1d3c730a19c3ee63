// A packet's settings are those at the core's ports on its start.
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

// The lane's sums, at the ports.
wire signed [31:0] lane_metric = metric[32*LANE+:32];
wire [31:0] lane_energy = energy[32*LANE+:32];

// Bit k is a pulse of this packet that left the selector k clocks ago, and its polarity.
localparam D_DUE = CANCELLER_CLOCKS, P_DUE = D_DUE + WEIGHT_CLOCKS, X_DUE = P_DUE + CLAMP_CLOCKS;
localparam SUM_DUE = X_DUE + ACCUMULATOR_CLOCKS - 1;
reg [SUM_DUE:1] due = 0, due_negative = 0;
always @(posedge clk) begin
  due <= busy ? {due, pulse} : 0;
  due_negative <= {due_negative, negative};
end
