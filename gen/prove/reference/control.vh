// A packet ends at its first fault, or a fixed time after every lane has summed N pulses.
wire [LANES-1:0] lanes_full, bad_thresholds;
assign lanes_full[#] = full_#; // each of LANES
assign bad_thresholds[#] = threshold[32*#+:32] < 1 || threshold[32*#+:32] > 131072 * LIMIT; // each of LANES

reg illegal = 0;
reg [6:0] load_wait = TAP_LOAD_CLOCKS;
reg [4:0] full_clocks = 0;
wire verdict_due = busy && full_clocks == VERDICT_CLOCKS;
wire [2:0] cause = rst ? FAULT_RESET
  : starting && busy ? FAULT_SECOND_START
  : starting && !(ready && armed) ? FAULT_NOT_READY
  : halt || key_wipe ? FAULT_ABORTED
  : lost ? FAULT_SAMPLES_LOST
  : busy && illegal ? FAULT_ILLEGAL_SETTING : 0;
wire live = busy || starting;

reg expected_busy = 0, expected_done = 0;
reg [2:0] expected_fault = 0;
always @(posedge clk) begin
  if (starting && !busy) illegal <= length_code > 4 || bad_thresholds != 0;
  load_wait <= rst || busy || cancel_write != 0 ? TAP_LOAD_CLOCKS : load_wait - (load_wait != 0);
  full_clocks <= busy && &lanes_full ? full_clocks + 1 : 0;
  expected_busy <= live && cause == 0 && !verdict_due;
  expected_done <= live && (cause != 0 || verdict_due);
  if (live || rst) expected_fault <= cause;
end

`DEFINE(ready, 1, sts_ready && load_wait == 0 && !busy)
`DEFINE(busy, 1, expected_busy)
`DEFINE(done, 1, expected_done)
`DEFINE(fault, 1, expected_fault)
