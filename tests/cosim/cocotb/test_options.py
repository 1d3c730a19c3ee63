"""A core with sequential = true and secure_bus = true."""

import cocotb
from cocotbext.axi import AxiProt, AxiResp
from radio import REGISTERS, Packet, Radio

test = cocotb.test(timeout_time=1, timeout_unit="ms")


async def accept_pulses(radio):
    names = (f"LANE[{lane}].ACCEPT_PULSES" for lane in range(2))
    return [(await radio.read(name))["VALUE"] for name in names]


@test
async def accept_pulses_shows_only_with_an_accept(dut):
    radio, packet = await Radio.start(dut), Packet("multipath")
    expected = [result.accept_pulses for result in packet.results]
    assert expected[0] > 0 == expected[1]
    await radio.load(packet)
    await radio.send(packet.beats())
    await radio.expect_right(packet)
    assert await accept_pulses(radio) == expected

    # The first lane has passed its test by the time of the abort.
    await radio.load(packet)
    await radio.send(packet.beats()[: expected[0] + 100])
    await radio.source.wait()
    await radio.write("CONTROL", ABORT=1)
    await radio.expect_no_accept("ABORTED")
    assert await accept_pulses(radio) == [0, 0]


@test
async def a_non_secure_access_is_refused_and_changes_nothing(dut):
    radio, packet = await Radio.start(dut), Packet("clean")
    radio.stall_at_random()

    async def try_every_register():
        before = [await radio.read(name) for name in REGISTERS]
        number = (await radio.read("RESULT"))["PACKET"]
        for index, (name, register) in enumerate(REGISTERS.items()):
            prot = AxiProt.NONSECURE | (0, 1, 4, 5)[index % 4]
            address = register.absolute_address
            # The second would acknowledge the result.
            for word in (0xFFFFFFFF, number << 16):
                data = word.to_bytes(4, "little")
                written = await radio.bus.write(address, data, prot=prot)
                assert written.resp == AxiResp.SLVERR, name
            read = await radio.bus.read(address, 4, prot=prot)
            assert (read.resp, read.data) == (AxiResp.SLVERR, bytes(4)), name
        assert [await radio.read(name) for name in REGISTERS] == before

    await radio.load(packet)
    await radio.wait_ready()
    await try_every_register()
    await radio.send(packet.beats())
    await radio.result(acknowledge=False)
    await radio.wait_ready()
    await try_every_register()
    assert (await radio.expect_right(packet))["ACCEPT"] == 0b11
