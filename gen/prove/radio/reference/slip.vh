// Sample j of the resampler's window is the rotated sample that lies position + j after the start of
// the beat that was the newest OLDEST_BEATS ago. Any one beat is followed.
`LINK(position, dut.front.resampler.position)
`LINK(rotated, dut.front.resampler.rotated)
`LINK(window, dut.front.resampler.slip.window)

`FREE(1, any_choice)
reg [5:0] age = 0;
reg [127:0] followed = 0;
wire choosing = age == 0 && (guided ? `ONE_IN(16) : any_choice);
always @(posedge clk) begin
  if (choosing) followed <= rotated;
  if (choosing || age != 0) age <= age + 1;
end

wire [8:0] place_# = position[30:23] + 9'd#; // each of 8
wire is_read_# = position[30:23] < 224 && age != 0 && age + place_#[8:3] == OLDEST_BEATS; // each of 8
`DELAY(17, expected_#, {is_read_#, followed[16*place_#[2:0]+:16]}, SLIP_CLOCKS) // each of 8
wire [7:0] right;
assign right[#] = !expected_#[16] || window[16*#+:16] == expected_#[15:0]; // each of 8
`DEFINE(window, 1, 8'hff, right)
