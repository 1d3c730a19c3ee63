// Every input of the core, from the AXI top's ports.
`DEFINE(dut.core.rst, 1, !aresetn)
`DEFINE(dut.core.valid, 1, beat)
`DEFINE(dut.core.start, beat, s_axis_tuser[TUSER_START])
`DEFINE(dut.core.start_phase, beat, s_axis_tuser[TUSER_PHASE+:3])
`DEFINE(dut.core.lost, 1, beat && s_axis_tuser[TUSER_LOST])
localparam FIELD_BITS = SAMPLE_BITS > 8 ? 16 : 8;
wire [16*SAMPLE_BITS-1:0] low_bits;
assign low_bits[#*SAMPLE_BITS+:SAMPLE_BITS] = s_axis_tdata[#*FIELD_BITS+:SAMPLE_BITS]; // each of 16
`DEFINE(dut.core.samples, beat, low_bits)

wire [15:0] key_strobes, v_strobes;
assign key_strobes[4*#+:4] = storing && write_address == KEY + 4 * # ? strobes : 0; // each of 4
assign v_strobes[4*#+:4] = storing && write_address == V + 4 * # ? strobes : 0; // each of 4
`DEFINE(dut.core.key_load, 1, key_strobes)
`DEFINE(dut.core.key, key_strobes != 0, {4{data}})
`DEFINE(dut.core.v_load, 1, v_strobes)
`DEFINE(dut.core.v, v_strobes != 0, {4{data}})
`DEFINE(dut.core.key_wipe, 1, wiping)
`DEFINE(dut.core.halt, 1, aborting)
`DEFINE(dut.core.armed, 1, is_armed)
`DEFINE(dut.core.bprf, 1, `FIELD(layout, LAYOUT_BPRF))
`DEFINE(dut.core.length_code, 1, `FIELD(layout, LAYOUT_LENGTH_CODE))
`DEFINE(dut.core.extra_segments, 1, `FIELD(layout, LAYOUT_EXTRA_SEGMENTS))

wire [8*LANES-1:0] taps;
wire [5*LANES-1:0] shifts;
wire [4*LANES-1:0] energy_shifts;
wire [2*WEIGHT_BITS*LANES-1:0] weights;
wire [32*LANES-1:0] thresholds;
assign taps[8*#+:8] = `FIELD(tap_#, TAP_POSITION); // each of LANES
assign shifts[5*#+:5] = `FIELD(tap_#, TAP_SHIFT); // each of LANES
assign energy_shifts[4*#+:4] = `FIELD(tap_#, TAP_ENERGY_SHIFT); // each of LANES
assign weights[2*WEIGHT_BITS*#+:2*WEIGHT_BITS] = {weight_#[WEIGHT_IM+:WEIGHT_BITS], weight_#[WEIGHT_RE+:WEIGHT_BITS]}; // each of LANES
assign thresholds[32*#+:32] = threshold_#; // each of LANES
`DEFINE(dut.core.tap, 1, taps)
`DEFINE(dut.core.shift, 1, shifts)
`DEFINE(dut.core.energy_shift, 1, energy_shifts)
`DEFINE(dut.core.weight, 1, weights)
`DEFINE(dut.core.threshold, 1, thresholds)

// A cancel tap takes whole words only. The core drops a write past its last tap.
wire [2*LANES-1:0] cancel_strobes;
wire [13:0] array = write_address & ~14'd255;
assign cancel_strobes[2*#+:2] = storing && &strobes ? {array == `PAGE(#) + CANCEL_IM, array == `PAGE(#) + CANCEL_RE} : 0; // each of LANES
`DEFINE(dut.core.cancel_write, 1, cancel_strobes)
`DEFINE(dut.core.cancel_index, cancel_strobes != 0, write_address[7:2])
`DEFINE(dut.core.cancel, cancel_strobes != 0, {2*LANES{data[CANCEL_BITS-1:0]}})
