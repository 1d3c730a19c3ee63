"""The AXI top behind cocotbext-axi. Addresses and fields come from the SystemRDL file alone."""

import itertools
import logging
import os
import random
import tomllib
from pathlib import Path

import firstpath
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import (
    AxiLiteBus,
    AxiLiteMaster,
    AxiProt,
    AxiResp,
    AxiStreamBus,
    AxiStreamFrame,
    AxiStreamSource,
)
from register_map import load, pack, unpack

SANDBOX = Path(os.environ["SANDBOX"])
CONFIG = SANDBOX / "core.toml"
REGISTERS = load(SANDBOX / "out/driver/radio.rdl")
FAULT = REGISTERS["RESULT"].get_child_by_name("FAULT").get_property("encode")
START, LOST, PHASE_LSB = 1, 2, 2
SECURE = AxiProt.PRIVILEGED
SAMPLE_BYTES = 4
BEAT_BYTES = 8 * SAMPLE_BYTES
BLOCKS = 16
CANCEL_TAPS = 3


class Packet:
    """A vector with one HPRF segment of length 16, and samples wider than 8 bits.

    It gives only the stimulus. What to expect comes from firstpath's bit-true lane.
    """

    def __init__(self, kind):
        path = SANDBOX / "vectors" / f"{kind}-1.toml"
        vector = tomllib.loads(path.read_text())
        self.key, self.v = (int(vector["sts"][name], 16) for name in ("key", "v"))
        self.counter = self.v & 0xFFFFFFFF
        self.lanes = vector["lane"]
        self.samples = path.with_suffix(".sigmf-data").read_bytes()
        self.iq = np.frombuffer(self.samples, "<i2").reshape(-1, 2)
        self.cancel = [
            lane["cancel"] + [(0, 0)] * (CANCEL_TAPS - len(lane["cancel"]))
            for lane in self.lanes
        ]
        self.polarities = firstpath.sts_polarities(self.key, self.v, 128 * BLOCKS)
        self.results = [self.model(**lane) for lane in self.lanes]
        self.accept = sum(it.accept << i for i, it in enumerate(self.results))
        self.sums = [(it.metric, it.energy) for it in self.results]

    def model(self, expect, **settings):
        return firstpath.lane(
            self.iq, self.polarities, core=CONFIG, segment_length=16, **settings
        )

    def beats(self, phase=0):
        """Pairs of tuser and tdata."""
        data = random.randbytes(phase * SAMPLE_BYTES) + self.samples
        data += bytes(-len(data) % BEAT_BYTES)
        first = START | phase << PHASE_LSB
        starts = range(0, len(data), BEAT_BYTES)
        return [(0 if at else first, data[at : at + BEAT_BYTES]) for at in starts]


def silence(beats):
    return [(0, bytes(BEAT_BYTES))] * beats


def sometimes(share):
    return (random.random() < share for _ in itertools.count())


class Radio:
    def __init__(self, dut):
        self.dut = dut
        for prefix in ("s_axi", "s_axis"):
            logging.getLogger(f"cocotb.{dut._name}.{prefix}").setLevel(logging.WARNING)
        timing = (dut.aclk, dut.aresetn, False)
        self.bus = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axi"), *timing)
        stream = AxiStreamBus.from_prefix(dut, "s_axis")
        self.source = AxiStreamSource(stream, *timing, byte_lanes=1)
        self.split_writes = False

    @classmethod
    async def start(cls, dut):
        dut.aresetn.value = 0
        Clock(dut.aclk, 8, "ns", impl="gpi").start(start_high=False)
        radio = cls(dut)
        await radio.reset()
        return radio

    async def reset(self):
        self.dut.aresetn.value = 0
        await ClockCycles(self.dut.aclk, 2)
        self.dut.aresetn.value = 1
        await ClockCycles(self.dut.aclk, 2)
        await self.write("INTERRUPT", ENABLE=1)

    def stall_at_random(self):
        write, read = self.bus.write_if, self.bus.read_if
        channels = (write.aw_channel, write.w_channel, write.b_channel)
        for channel in (*channels, read.ar_channel, read.r_channel):
            channel.set_pause_generator(sometimes(0.5))
        self.source.set_pause_generator(sometimes(0.2))

    async def write(self, name, **fields):
        register = REGISTERS[name]
        data = pack(register, **fields).to_bytes(4, "little")
        pieces = [(0, 4)]
        if self.split_writes and not ("CANCEL" in name or name == "ACKNOWLEDGE"):
            cut = random.randint(1, 3)
            pieces = random.sample([(0, cut), (cut, 4)], 2)
        for start, end in pieces:
            response = await self.bus.write(
                register.absolute_address + start, data[start:end], prot=SECURE
            )
            assert response.resp == AxiResp.OKAY, name

    async def read(self, name):
        response = await self.bus.read(REGISTERS[name].absolute_address, 4, prot=SECURE)
        assert response.resp == AxiResp.OKAY, name
        return unpack(REGISTERS[name], int.from_bytes(response.data, "little"))

    async def counter(self):
        return (await self.read("COUNTER"))["NEXT"]

    async def load(self, packet, blocks_ahead=0):
        """Writes every setting, and arms."""
        for word in range(4):
            await self.write(f"KEY[{word}]", WORD=packet.key >> 32 * word)
            await self.write(f"V[{word}]", WORD=packet.v >> 32 * word)
        await self.write("V[0]", WORD=packet.counter + blocks_ahead)
        await self.write("LAYOUT", BPRF=0, LENGTH_CODE=0, EXTRA_SEGMENTS=0)
        for index, lane in enumerate(packet.lanes):
            page = f"LANE[{index}]"
            for z, (re, im) in enumerate(packet.cancel[index]):
                await self.write(f"{page}.CANCEL_RE[{z}]", VALUE=re)
                await self.write(f"{page}.CANCEL_IM[{z}]", VALUE=im)
            shifts = {"SHIFT": lane["shift"], "ENERGY_SHIFT": lane["energy_shift"]}
            await self.write(f"{page}.TAP", POSITION=lane["tap"], **shifts)
            await self.write(
                f"{page}.WEIGHT", RE=lane["weight"][0], IM=lane["weight"][1]
            )
            await self.write(f"{page}.THRESHOLD", VALUE=lane["threshold"])
        await self.write("CONTROL", ARM=1)

    async def wait_ready(self):
        while not (status := await self.read("STATUS"))["READY"]:
            assert status["KEYED"], "without a key the core never becomes ready"

    async def send(self, beats):
        """Waits for the core to be ready, and queues the beats."""
        await self.wait_ready()
        data = [int.from_bytes(data, "little") for _, data in beats]
        await self.source.send(AxiStreamFrame(data, tuser=[user for user, _ in beats]))

    async def result(self, acknowledge=True):
        if not self.dut.irq.value:
            await RisingEdge(self.dut.irq)
        result = await self.read("RESULT")
        assert result["VALID"]
        result["COUNTER"] = (await self.read("RESULT_COUNTER"))["FIRST"]
        result["SUMS"] = []
        for lane in range(2):
            metric = (await self.read(f"LANE[{lane}].METRIC"))["VALUE"]
            energy = (await self.read(f"LANE[{lane}].ENERGY"))["VALUE"]
            result["SUMS"].append((metric - (metric >> 31 << 32), energy))
        if acknowledge:
            await self.write("ACKNOWLEDGE", PACKET=result["PACKET"])
            await ClockCycles(self.dut.aclk, 2)
            assert not self.dut.irq.value
        return result

    async def expect_right(self, packet):
        result = await self.result()
        seen = (result["FAULT"], result["ACCEPT"], result["SUMS"], result["COUNTER"])
        assert seen == (0, packet.accept, packet.sums, packet.counter)
        return result

    async def expect_no_accept(self, fault="NONE"):
        result = await self.result()
        assert (result["FAULT"], result["ACCEPT"]) == (FAULT[fault].value, 0)
        return result
