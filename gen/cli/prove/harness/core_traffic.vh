// Random traffic with stalls and writes in mid-packet. Of the first packets, 1 to 6 each meet one
// kind of fault, and the others run to their end.
reg rst = 0, key_wipe = 0, bprf = 0, armed = 1, halt = 0, valid = 0, start = 0, lost = 0;
reg [15:0] key_load = 0, v_load = 0;
reg [2:0] length_code = 0;
reg [1:0] extra_segments = 0;
reg [5*LANES-1:0] shift = 0;
reg [32*LANES-1:0] threshold = 0;
reg [4*LANES-1:0] energy_shift = 0;
reg [2*LANES-1:0] cancel_write = 0;
integer packets_ended = 0, each;

always @(posedge clk) begin
  if (dut.done) packets_ended <= packets_ended + 1;
  valid <= !`ONE_IN(16);
  start <= dut.ready && !start || packets_ended == 1 && dut.busy && `ONE_IN(64);
  rst <= packets_ended == 2 && dut.busy && `ONE_IN(64);
  halt <= packets_ended == 3 && dut.busy && `ONE_IN(64);
  key_wipe <= packets_ended == 4 && dut.busy && `ONE_IN(64);
  lost <= packets_ended == 5 && dut.busy && `ONE_IN(64);
  armed <= packets_ended != 6;
  key_load <= !dut.keyed || dut.busy && `ONE_IN(256) ? $random : 0;
  v_load <= !dut.keyed || dut.busy && `ONE_IN(256) ? $random : 0;
  cancel_write <= $time < 2000 || dut.busy && `ONE_IN(4) ? $random : 0;
  bprf <= packets_ended != 7;
  length_code <= dut.busy && !start ? $random : 0;
  extra_segments <= packets_ended == 8;
  for (each = 0; each < LANES; each = each + 1) begin
    shift[5*each+:5] <= SAMPLE_BITS + WEIGHT_BITS - CLAMP_BITS + `ONE_IN(2);
    threshold[32*each+:32] <= packets_ended == 7 ? 131072 * LIMIT : 1 + `ONE_IN(2);
    energy_shift[4*each+:4] <= 15 - `ONE_IN(2);
  end
end
