"""Whole packets through the buses, and the failures that UWB links meet."""

import itertools
import random

import cocotb
from cocotb.triggers import ClockCycles
from cocotbext.axi import AxiResp
from radio import BLOCKS, FAULT, LOST, REGISTERS, Packet, Radio, silence

# Clocks from the start of a packet of 2,048 pulses to the next start.
MINIMUM_SPACING = 2048 + 132

test = cocotb.test(timeout_time=1, timeout_unit="ms")


@test
async def packets_under_stalls_partial_strobes_and_mid_packet_writes(dut):
    radio = await Radio.start(dut)
    radio.stall_at_random()
    radio.split_writes = True
    first, second = Packet("full-scale"), Packet("multipath")
    await radio.load(first)
    await radio.send(first.beats(phase=5))
    await ClockCycles(dut.aclk, 50)
    await radio.load(second)
    assert (await radio.read("STATUS"))["BUSY"], (
        "the writes must fall within the first packet"
    )
    number = (await radio.expect_right(first))["PACKET"]
    await radio.send(second.beats(phase=2))
    assert (await radio.expect_right(second))["PACKET"] == number + 1


@test
async def address_and_data_come_in_either_order(dut):
    radio = await Radio.start(dut)
    write = radio.bus.write_if
    for late, early in ((write.aw_channel, "wvalid"), (write.w_channel, "awvalid")):
        value = random.getrandbits(32)
        late.set_pause_generator(itertools.chain([True] * 12, itertools.repeat(False)))
        task = cocotb.start_soon(radio.write("LANE[1].THRESHOLD", VALUE=value))
        await ClockCycles(dut.aclk, 8)
        assert dut[f"s_axi_{early}"].value
        assert dut.s_axi_awvalid.value != dut.s_axi_wvalid.value
        await task
        assert (await radio.read("LANE[1].THRESHOLD"))["VALUE"] == value


@test
async def the_hardware_has_the_map_that_the_systemrdl_file_states(dut):
    radio = await Radio.start(dut)
    await radio.load(Packet("clean"))
    for name, register in REGISTERS.items():
        before = await radio.read(name)
        for field in register.fields():
            if not field.is_sw_readable:
                assert before[field.inst_name] == 0, f"{name} can be read back"
            elif field.get_property("reset") is not None:
                assert before[field.inst_name] == field.get_property("reset"), name
        if not register.has_sw_writable:
            refused = await radio.bus.write(register.absolute_address, b"\xff" * 4)
            assert refused.resp == AxiResp.SLVERR, name
        elif register.has_sw_readable:
            for value in (-1, 1, 0):
                await radio.write(name, **dict.fromkeys(before, value))
                wanted = {
                    it.inst_name: value % (1 << it.width) for it in register.fields()
                }
                assert await radio.read(name) == wanted, name

    mapped = {register.absolute_address for register in REGISTERS.values()}
    near = {
        address + step for address in mapped for step in (-4, 4, 0x80, 0x800, 0x1000)
    }
    for address in sorted(near - mapped - {-4}):
        read = await radio.bus.read(address, 4)
        assert (read.resp, read.data) == (AxiResp.SLVERR, bytes(4)), hex(address)
        assert (await radio.bus.write(address, bytes(4))).resp == AxiResp.SLVERR, hex(
            address
        )
    half_a_tap = await radio.bus.write(
        REGISTERS["LANE[0].CANCEL_RE[0]"].absolute_address, b"ab"
    )
    assert half_a_tap.resp == AxiResp.SLVERR


@test
async def a_counter_out_of_step_is_rejected(dut):
    radio, packet = await Radio.start(dut), Packet("clean")
    for blocks_ahead in (1, -BLOCKS):
        await radio.load(packet, blocks_ahead)
        await radio.send(packet.beats())
        await radio.expect_no_accept()
    # It was one packet behind, so it is in step now.
    await radio.send(packet.beats())
    assert (await radio.expect_right(packet))["ACCEPT"] == 0b11


@test
async def a_cut_off_packet_fails_and_the_next_is_right(dut):
    radio, cut, good = await Radio.start(dut), Packet("clean"), Packet("multipath")
    beats = cut.beats()

    async def then_good(fault):
        await radio.expect_no_accept(fault)
        assert await radio.counter() == cut.counter + BLOCKS
        await radio.load(good)
        await radio.send(good.beats())
        await radio.expect_right(good)

    # The transmitter stops, and the ADC runs on.
    await radio.load(cut)
    await radio.send(beats[:100] + silence(len(beats) - 100))
    await then_good("NONE")

    # The stream stops, when the sums are already past the threshold, and software gives up.
    await radio.load(cut)
    await radio.send(beats[:1000])
    await radio.source.wait()
    await radio.write("CONTROL", ABORT=1)
    await then_good("ABORTED")

    # A FIFO upstream overflows.
    await radio.load(cut)
    await radio.send([*beats[:200], (LOST, beats[201][1]), *beats[202:220]])
    await then_good("SAMPLES_LOST")


@test
async def packets_at_the_minimum_spacing_never_share_a_result(dut):
    radio, packet = await Radio.start(dut), Packet("clean")
    beats = packet.beats()
    # The second is a replay of the first, and the third comes one clock too soon.
    await radio.load(packet)
    gap = silence(MINIMUM_SPACING - len(beats))
    await radio.send(beats + gap + beats + gap[1:] + beats[:10])

    first = await radio.result(acknowledge=False)
    assert (first["ACCEPT"], first["COUNTER"]) == (0b11, packet.counter)
    while (await radio.read("RESULT"))["PACKET"] == first["PACKET"]:
        await ClockCycles(dut.aclk, 20)
    # An acknowledgement that comes late must not retire the newer result.
    await radio.write("ACKNOWLEDGE", PACKET=first["PACKET"])
    second = await radio.expect_no_accept()
    third = await radio.expect_no_accept("NOT_READY")
    for step, (result, overrun) in enumerate(((second, 1), (third, 0)), start=1):
        expected = (first["PACKET"] + step, packet.counter + step * BLOCKS, overrun)
        assert (result["PACKET"], result["COUNTER"], result["OVERRUN"]) == expected


@test
async def a_late_write_a_wipe_or_a_reset_fails_closed(dut):
    radio, packet = await Radio.start(dut), Packet("clean")
    opening = packet.beats()[:40]

    await radio.load(packet)
    await radio.write("LANE[1].THRESHOLD", VALUE=1)
    await radio.send(opening)
    await radio.expect_no_accept("NOT_READY")

    await radio.load(packet)
    await radio.send(opening)
    await radio.source.wait()
    await radio.write("CONTROL", WIPE=1)
    await radio.expect_no_accept("ABORTED")
    status = await radio.read("STATUS")
    assert (status["KEYED"], status["ARMED"], status["READY"]) == (0, 0, 0)

    await radio.load(packet)
    await radio.send(opening)
    await radio.source.wait()
    await radio.reset()
    result = await radio.read("RESULT")
    assert (result["FAULT"], result["ACCEPT"]) == (FAULT["RESET"].value, 0)
    assert await radio.counter() == packet.counter + BLOCKS
    assert not (await radio.read("STATUS"))["ARMED"]
