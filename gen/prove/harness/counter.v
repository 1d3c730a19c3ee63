// From the core's ports to its generator. Every start moves the counter past that packet's blocks,
// and only a write moves it otherwise.
`include "core_traffic.vh"
`include "links.vh"
`ABSTRACT(sts_negative)
`include "generator_inputs.vh"
`include "key_store.vh"

`LEMMA(key_bytes, dut.sts.store.key_bytes_loaded == key_bytes)

`COVER(a_refused_packet_spends_its_blocks, done && fault == FAULT_NOT_READY && next_v[31:0] != counter)
`COVER(a_reset_comes_in_a_packet, rst && busy && counter != 0)
`COVER(a_key_is_wiped, key_wipe && keyed)
