// From the generator's ports to the cipher's inputs, and from the cipher's output back to the ports.
`include "sts_traffic.vh"
`include "generator.vh"
`include "schedule.vh"
`ABSTRACT(ciphertext)

wire [127:0] stored_key;
wire [95:0] stored_upper_v;
wire [31:0] settling_counter;
wire [31:0] advanced = counter + dut.store.spent_blocks;
assign stored_key[8*#+:8] = dut.store.next_key_#; // each of 16
assign stored_upper_v[8*#+:8] = dut.store.next_upper_v_#; // each of 12
assign settling_counter[8*#+:8] = dut.store.counter_load[#] ? dut.store.counter_written[8*#+:8] : advanced[8*#+:8]; // each of 4
`LEMMA(key_bytes, dut.store.key_bytes_loaded == key_bytes)
`LEMMA(stored, stored_key == next_key && {stored_upper_v, settling_counter} == next_v)
`LEMMA(counter_at_rest, dut.touched || dut.store.spent_blocks == 0 && dut.store.counter_load == 0)
`LEMMA(stale, dut.stale || !busy && !dut.touched && dut.bits_sent == 0 && cipher_key == next_key && cipher_v == next_v)
`LEMMA(asked_in_step, !busy || dut.primed && dut.bits_sent == asked && dut.packet_blocks == packet_blocks)
`LEMMA(waiting, ready_wait < READY_CLOCKS && dut.touched == (ready_wait == READY_CLOCKS - 1)
  && dut.stale == (ready_wait >= READY_CLOCKS - 2)
  && (dut.stale || (dut.primed ? ready_wait == 0 : ready_wait + {ending, clock[6:0]} == READY_CLOCKS - 3)))

// The cipher stays more than a block ahead of the reader, and at most four.
wire [10:0] blocks_ahead = dut.blocks_made + ending - dut.bits_sent[17:7];
wire [9:0] clocks_ahead = {blocks_ahead[2:0], clock[6:0]};
`LEMMA(never_overwrites, blocks_ahead <= 4 && clocks_ahead <= 512)
`LEMMA(never_runs_dry, dut.primed ? clocks_ahead >= 129 + dut.bits_sent[6:0] : dut.blocks_made == 0 && dut.bits_sent == 0)

wire [31:0] queued_bits;
wire [15:0] queued_# = dut.queue.words[#]; // each of 32
assign queued_bits[#] = queued_#[~n[3:0]]; // each of 32
wire [13:0] read_block = {dut.bits_sent[17:7], 3'd0};
wire [13:0] n_ahead = n[17:4] - read_block, made_ahead = half_words - read_block;
`LEMMA(n_in_queue, n_ahead >= made_ahead || made_n && queued_bits[n[8:4]] == bit_n)

`COVER(bit_n_is_sent, answer[2] && n > 512)
`COVER(the_key_is_written_in_a_packet, busy && key_load != 0)
