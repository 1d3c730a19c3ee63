// One lane of the core, with any STS.
`include "core_traffic.vh"
`include "links.vh"
`include "packet.vh"
`ABSTRACT(sts_negative)
`DELAY(1, was_busy, busy, 1)

`LEMMA(in_range, packet_segments >= 1 && packet_segments <= 4 && packet_offset <= 262)
`LEMMA(length_frozen, !busy || {dut.sequencer.kilopulses, 10'd0} == packet_pulses)
