// From the front end's stream to the fold and the core.
`ANY_BLOCK(dut.front, dut.window, dut.planner, dut.core, dut.attempt, dut.stamp, dut.edge_0, dut.down_converter_0)
`include "delay.vh"

// The beat is in delay k from ENTRY_k clocks on, at the address that was being written then.
`CONSTANT(LAST_ADDRESS, dut.fold_delay, LAST_0)
`CONSTANT(LAST_ADDRESS, dut.long_delay, LAST_1)
`CONSTANT(LAST_ADDRESS, dut.core_delay, LAST_2)
localparam ENTRY_0 = 0, ENTRY_1 = LAST_0 + 2, ENTRY_2 = ENTRY_1 + LAST_1 + 2;
wire entering_# = # == 0 ? choosing : age == ENTRY_#; // each of 3
wire [11:0] stay_# = age - ENTRY_#; // each of 3
function [32:0] part(input [128:0] beat, input [1:0] ram);
  part = {ram == 0 && beat[128], beat[32*ram+:32]};
endfunction
function [8:0] narrow_part(input [128:0] beat, input [3:0] ram);
  narrow_part = {ram == 0 && beat[128], beat[8*ram+:8]};
endfunction
function [11:0] later(input [11:0] address, input [11:0] clocks, input [11:0] last);
  later = address + clocks > {1'b0, last} ? address + clocks - last - 1 : address + clocks;
endfunction

`CUT(dut.fold_delay.rams_#.watch, entering_0) // each of 4
`LEMMA(addresses_0, dut.fold_delay.write_address <= LAST_0 && dut.fold_delay.read_address == later(dut.fold_delay.write_address, 1, LAST_0))
`LEMMA(word_0_#, stay_0 == 0 || stay_0 > LAST_0 || dut.fold_delay.rams_#.word == part(followed, #)) // each of 4
`LEMMA(place_0_#, stay_0 == 0 || stay_0 > LAST_0 || dut.fold_delay.rams_#.watched == dut.fold_delay.rams_0.watched) // each of 4
`LEMMA(place_0, stay_0 == 0 || stay_0 > LAST_0 || dut.fold_delay.rams_0.watched <= LAST_0
  && dut.fold_delay.write_address == later(dut.fold_delay.rams_0.watched, stay_0, LAST_0))

`CUT(dut.long_delay.rams_#.watch, entering_1) // each of 16
`LEMMA(addresses_1, dut.long_delay.write_address <= LAST_1 && dut.long_delay.read_address == later(dut.long_delay.write_address, 1, LAST_1))
`LEMMA(word_1_#, stay_1 == 0 || stay_1 > LAST_1 || dut.long_delay.rams_#.word == narrow_part(followed, #)) // each of 16
`LEMMA(place_1_#, stay_1 == 0 || stay_1 > LAST_1 || dut.long_delay.rams_#.watched == dut.long_delay.rams_0.watched) // each of 16
`LEMMA(place_1, stay_1 == 0 || stay_1 > LAST_1 || dut.long_delay.rams_0.watched <= LAST_1
  && dut.long_delay.write_address == later(dut.long_delay.rams_0.watched, stay_1, LAST_1))

`CUT(dut.core_delay.rams_#.watch, entering_2) // each of 4
`LEMMA(addresses_2, dut.core_delay.write_address <= LAST_2 && dut.core_delay.read_address == later(dut.core_delay.write_address, 1, LAST_2))
`LEMMA(word_2_#, stay_2 == 0 || stay_2 > LAST_2 || dut.core_delay.rams_#.word == part(followed, #)) // each of 4
`LEMMA(place_2_#, stay_2 == 0 || stay_2 > LAST_2 || dut.core_delay.rams_#.watched == dut.core_delay.rams_0.watched) // each of 4
`LEMMA(place_2, stay_2 == 0 || stay_2 > LAST_2 || dut.core_delay.rams_0.watched <= LAST_2
  && dut.core_delay.write_address == later(dut.core_delay.rams_0.watched, stay_2, LAST_2))

// The edge lane's three delays, likewise. They carry no mark.
`ifdef HAS_EDGE
  `CONSTANT(LAST_ADDRESS, dut.edge_delay_0.long, LAST_3)
  `CONSTANT(LAST_ADDRESS, dut.edge_delay_0.short, LAST_4)
  `CONSTANT(LAST_ADDRESS, dut.edge_delay_0.rest, LAST_5)
  localparam ENTRY_4 = LAST_3 + 2, ENTRY_5 = ENTRY_4 + LAST_4 + 2;
  wire entering_3 = choosing, entering_4 = age == ENTRY_4, entering_5 = age == ENTRY_5;
  wire [11:0] stay_3 = age, stay_4 = age - ENTRY_4, stay_5 = age - ENTRY_5;

  `CUT(dut.edge_delay_0.long.rams_#.watch, entering_3) // each of 16
  `LEMMA(addresses_3, dut.edge_delay_0.long.write_address <= LAST_3 && dut.edge_delay_0.long.read_address == later(dut.edge_delay_0.long.write_address, 1, LAST_3))
  `LEMMA(word_3_#, stay_3 == 0 || stay_3 > LAST_3 || dut.edge_delay_0.long.rams_#.word[7:0] == followed_rotated[8*#+:8]) // each of 16
  `LEMMA(place_3_#, stay_3 == 0 || stay_3 > LAST_3 || dut.edge_delay_0.long.rams_#.watched == dut.edge_delay_0.long.rams_0.watched) // each of 16
  `LEMMA(place_3, stay_3 == 0 || stay_3 > LAST_3 || dut.edge_delay_0.long.rams_0.watched <= LAST_3
    && dut.edge_delay_0.long.write_address == later(dut.edge_delay_0.long.rams_0.watched, stay_3, LAST_3))

  `CUT(dut.edge_delay_0.short.rams_#.watch, entering_4) // each of 4
  `LEMMA(addresses_4, dut.edge_delay_0.short.write_address <= LAST_4 && dut.edge_delay_0.short.read_address == later(dut.edge_delay_0.short.write_address, 1, LAST_4))
  `LEMMA(word_4_#, stay_4 == 0 || stay_4 > LAST_4 || dut.edge_delay_0.short.rams_#.word[31:0] == followed_rotated[32*#+:32]) // each of 4
  `LEMMA(place_4_#, stay_4 == 0 || stay_4 > LAST_4 || dut.edge_delay_0.short.rams_#.watched == dut.edge_delay_0.short.rams_0.watched) // each of 4
  `LEMMA(place_4, stay_4 == 0 || stay_4 > LAST_4 || dut.edge_delay_0.short.rams_0.watched <= LAST_4
    && dut.edge_delay_0.short.write_address == later(dut.edge_delay_0.short.rams_0.watched, stay_4, LAST_4))

  `CUT(dut.edge_delay_0.rest.rams_#.watch, entering_5) // each of 4
  `LEMMA(addresses_5, dut.edge_delay_0.rest.write_address <= LAST_5 && dut.edge_delay_0.rest.read_address == later(dut.edge_delay_0.rest.write_address, 1, LAST_5))
  `LEMMA(word_5_#, stay_5 == 0 || stay_5 > LAST_5 || dut.edge_delay_0.rest.rams_#.word[31:0] == followed_rotated[32*#+:32]) // each of 4
  `LEMMA(place_5_#, stay_5 == 0 || stay_5 > LAST_5 || dut.edge_delay_0.rest.rams_#.watched == dut.edge_delay_0.rest.rams_0.watched) // each of 4
  `LEMMA(place_5, stay_5 == 0 || stay_5 > LAST_5 || dut.edge_delay_0.rest.rams_0.watched <= LAST_5
    && dut.edge_delay_0.rest.write_address == later(dut.edge_delay_0.rest.rams_0.watched, stay_5, LAST_5))
`endif

`COVER(a_marked_beat_reaches_the_core, age == CORE_DELAY_CLOCKS && followed[128])
