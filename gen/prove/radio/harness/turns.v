// The two sides of a radio use one sequence of V. Only the side whose turn it is can use one, only
// software and its own packets move its counter, and the turn passes with both counters equal.
`ANY_BLOCK(dut.host, dut.converter, dut.rx_registers, dut.tx_registers, dut.receiver, dut.transmitter)
`STEER(dut.host.rst, `ONE_IN(1024))
`STEER(dut.rx_registers.listen, `ONE_IN(256))
`STEER(dut.rx_registers.listen_once, `ONE_IN(256))
`STEER(dut.rx_registers.stop, `ONE_IN(256))
`STEER(dut.rx_registers.v_load, `ONE_IN(256) ? ANY : 0)
`STEER(dut.tx_registers.send, `ONE_IN(64))
`STEER(dut.tx_registers.set_time, `ONE_IN(1024))
`STEER(dut.receiver.busy, `ONE_IN(256))
`STEER(dut.transmitter.busy, `ONE_IN(256))
`DEPTH(7)

function [31:0] loaded(input [31:0] counter, input [3:0] load, input [31:0] v);
  integer i;
  for (i = 0; i < 4; i = i + 1) loaded[8*i+:8] = load[i] ? v[8*i+:8] : counter[8*i+:8];
endfunction
`FREE(32, any_counter)
`FREE(1, any_listening)
reg [31:0] rx_counter = 0, tx_counter = 0, rx_shown = 0, tx_shown = 0;
reg listening = 0, may_start = 0;
always @(posedge clk) begin
  listening <= (listening || dut.receiver.listen || dut.receiver.listen_once) && any_listening;
  may_start <= listening;
  rx_counter <= loaded(may_start ? any_counter : rx_counter, dut.receiver.v_load[3:0], dut.receiver.v[31:0]);
  tx_counter <= loaded(dut.transmitter.send ? any_counter : tx_counter, dut.transmitter.v_load[3:0], dut.transmitter.v[31:0]);
  {rx_shown, tx_shown} <= {rx_counter, tx_counter};
end
`CUT(dut.receiver.listening, listening)
`CUT(dut.receiver.next_counter, rx_shown)
`CUT(dut.transmitter.counter, tx_shown)

wire may_send = !dut.transmitter.inhibit;
`DELAY(1, could_send, may_send, 1)
`DELAY(144, written, {dut.rx_registers.v_load, dut.rx_registers.v}, 1)
wire [143:0] rx_load = {dut.receiver.v_load, dut.receiver.v}, tx_load = {dut.transmitter.v_load, dut.transmitter.v};
wire [143:0] owners = may_send ? tx_load : rx_load, others = may_send ? rx_load : tx_load;

`CLAIM(one_side_at_a_time, !may_send || !listening && !may_start)
`CLAIM(the_turn_passes_in_step, may_send == could_send || rx_counter == tx_counter && rx_load == tx_load)
`CLAIM(only_software_loads_the_owner, written[143:128] == 0 ? owners[143:128] == 0 : owners == written)
`CLAIM(the_rest_of_v_is_shared, written[143:128] == 0 ? others[143:132] == 0 : others == written)

`LEMMA(quiet_means_in_step, dut.duplex.quiet_clocks < 6 || rx_counter == tx_counter && !listening)

`COVER(the_receiver_follows_a_send, could_send && !may_send && rx_counter != 0)
`COVER(the_transmitter_follows_a_packet, !could_send && may_send && tx_counter != 0)
