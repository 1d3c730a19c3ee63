"""The plain tops, with firstpath's cycle models as a scoreboard on every clock."""

import random

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge
from firstpath import cycle
from radio import CONFIG, Packet

test = cocotb.test(timeout_time=1, timeout_unit="ms")


class Scoreboard:
    def __init__(self, dut, model, inputs):
        self.dut, self.model, self.inputs = dut, model, inputs.split()
        Clock(dut.clk, 8, "ns", impl="gpi").start(start_high=False)

    async def clock(self, **values):
        """Gives both the same inputs for one rising edge, and compares every output."""
        for name in self.inputs:
            self.dut[name].value = values.get(name, 0)
        self.model.clock(**values)
        await self.dut.clk.rising_edge
        await FallingEdge(self.dut.clk)
        wanted = self.model.outputs
        assert {name: int(self.dut[name].value) for name in wanted} == wanted
        return wanted

    async def load_key(self, packet):
        await self.clock(key=packet.key, key_load=0xFFFF, v=packet.v, v_load=0xFFFF)

    async def wait_for(self, name):
        while not (outputs := await self.clock())[name]:
            pass
        return outputs


def pack(fields, bits):
    return sum(int(it) % (1 << bits) << bits * n for n, it in enumerate(fields))


SHARED = "rst key key_load key_wipe v v_load halt start "


@test
async def sts(dut):
    board = Scoreboard(dut, cycle.Generator(), SHARED + "blocks advance")
    packet, bits = Packet("clean"), []
    await board.load_key(packet)
    await board.wait_for("ready")
    await board.clock(start=1, blocks=2)
    while len(bits) < 256:
        outputs = await board.clock(advance=random.getrandbits(1))
        bits += [outputs["negative"]] * outputs["valid"]
    assert [1 - 2 * bit for bit in bits] == list(packet.polarities[:256])


@test
async def core(dut):
    inputs = """bprf length_code extra_segments tap weight shift energy_shift threshold
        cancel_write cancel_index cancel armed valid samples start_phase lost"""
    board = Scoreboard(dut, cycle.Core(CONFIG), SHARED + inputs)
    packet = Packet("multipath")
    lanes = packet.lanes

    def port(name, fields):
        return pack(fields, len(dut[name]) // len(fields))

    await board.load_key(packet)
    for index, taps in enumerate(zip(*packet.cancel, strict=True)):
        cancel = port("cancel", [part for tap in taps for part in tap])
        await board.clock(cancel=cancel, cancel_index=index, cancel_write=0b1111)
    await board.wait_for("ready")

    names = ("tap", "shift", "energy_shift", "threshold")
    first = {name: port(name, [lane[name] for lane in lanes]) for name in names}
    first["weight"] = port("weight", [it for lane in lanes for it in lane["weight"]])
    first |= {"start": 1, "armed": 1}
    for at in range(0, len(packet.iq), 8):
        parts = [*packet.iq[at : at + 8].flat, *[0] * 16][:16]
        beat = {"valid": 1, "samples": port("samples", parts)}
        if (outputs := await board.clock(**beat, **(first if at == 0 else {})))["done"]:
            break
    else:
        outputs = await board.wait_for("done")
    assert (outputs["fault"], outputs["accept"]) == (0, packet.accept)
